import { messageOf } from '@omnifft/bench';
import type { Platform, Run } from '../format.js';

export type Outcome = { readonly platform: Platform } | { readonly absent: string };

/**
 * Adds a platform to a run, or else the reason why it is missing. If `measure` throws, only that platform is marked as
 * failed.
 */
export async function addOutcome(run: Run, name: string, measure: () => Promise<Outcome>): Promise<void> {
  try {
    const outcome = await measure();
    if ('absent' in outcome) run.missing.push({ name, reason: outcome.absent, failed: false });
    else run.platforms.push(outcome.platform);
  } catch (error) {
    run.missing.push({ name, reason: messageOf(error), failed: true });
  }
}

import { randomUUID } from 'node:crypto';
import { describeCheckout, describeMachine } from '@omnifft/bench/node';
import { API_NAMES, type Run } from '../format.js';
import { addOutcome } from '../run/outcome.js';
import { mapSequentially, type Progress } from '../run/progress.js';
import type { ScopeName } from '../run/scope.js';
import { Browsers } from './browsers.js';
import { launch } from './launch.js';
import type { Launcher } from './launcher.js';

function launcherName({ runtime, api, driver }: Launcher): string {
  return `${runtime} ${API_NAMES[api]}${driver ? ` on ${driver} (software)` : ''}`;
}

/** Measures every platform, one at a time, so that none disturbs another's timings. */
export async function measureMachine(
  launchers: readonly Launcher[],
  scope: ScopeName,
  label: string,
  progress: Progress,
): Promise<Run> {
  const run: Run = {
    id: randomUUID(),
    label,
    startedAt: new Date().toISOString(),
    scope,
    machine: { ...describeMachine() },
    source: describeCheckout(),
    platforms: [],
    missing: [],
  };
  const browsers = new Browsers();
  await mapSequentially(launchers, progress, async (launcher, part) => {
    const name = launcherName(launcher);
    await addOutcome(run, name, async () => {
      const outcome = await launch(launcher, scope, (share, task) => part(share, `${name}: ${task}`), browsers);
      const { driver } = launcher;
      return driver && 'platform' in outcome
        ? { platform: { ...outcome.platform, processor: 'software', driver } }
        : outcome;
    });
  });
  await browsers.close();
  return run;
}

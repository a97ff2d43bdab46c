import { type Plan, type PlanSpec, type Progress, plan } from 'omnifft';
import { type PlanFlags, planOptionsOf } from './flags.js';

const UNTUNED = new Error('the wisdom has no winner for this problem');

/**
 * With `--wisdom`, gives the very plan that `tune` reported, which an estimate may pass over for its set-up. 'measure'
 * gives that plan without timing anything, so a report of progress means that there is none, and an estimate must do.
 */
export async function planFor<Spec extends PlanSpec>(spec: Spec, flags: PlanFlags): Promise<Plan<Spec>> {
  const options = planOptionsOf(flags);
  if (flags.wisdom === undefined) return plan(spec, options);
  const onProgress = ({ task }: Progress): void => {
    if (task === 'measure') throw UNTUNED;
  };
  try {
    return await plan(spec, { ...options, effort: 'measure', onProgress });
  } catch (error) {
    if (error !== UNTUNED) throw error;
    return plan(spec, options);
  }
}

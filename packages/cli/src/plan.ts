import { type Plan, type PlanSpec, type Progress, plan } from 'omnifft';
import { type PlanFlags, planOptionsOf } from './flags.js';

const UNTUNED = new Error('the wisdom has no winner for this problem');

/**
 * With `--wisdom`, gives the very plan that `tune` reported, which an estimate may pass over for its set-up. If only the
 * `similar` problem was tuned, its backend is taken.
 */
export async function planFor<Spec extends PlanSpec>(
  spec: Spec,
  flags: PlanFlags,
  similar?: PlanSpec,
): Promise<Plan<Spec>> {
  const tuned = await tunedPlan(spec, flags);
  if (tuned) return tuned;
  const other = similar && (await tunedPlan(similar, flags));
  const options = planOptionsOf(other ? { ...flags, backend: other.backend } : flags);
  other?.dispose();
  return plan(spec, options);
}

/** 'measure' gives the winner without timing anything, so a report of progress means that there is none. */
async function tunedPlan<Spec extends PlanSpec>(spec: Spec, flags: PlanFlags): Promise<Plan<Spec> | undefined> {
  if (flags.wisdom === undefined) return undefined;
  const onProgress = ({ task }: Progress): void => {
    if (task === 'measure') throw UNTUNED;
  };
  try {
    return await plan(spec, { ...planOptionsOf(flags), effort: 'measure', onProgress });
  } catch (error) {
    if (error !== UNTUNED) throw error;
    return undefined;
  }
}

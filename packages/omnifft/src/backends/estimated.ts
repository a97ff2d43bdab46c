import { buildPlan, type Commission, type CompiledPlan, openSite, type Steps } from '@omnifft/core/internal';
import { AutoPlan } from './auto-plan.js';
import type { Wishes } from './options.js';
import { Selection } from './selection.js';

/** One who makes a plan means to run it many times. */
const RUNS_OF_A_PLAN = 1000;

export const NAMED = 'named in the options';

/** Plans from the cost model and wisdom, for about this many runs. The functions need no more, and so bundle no tuner. */
export function* planByEstimate(
  commission: Commission,
  wishes: Wishes,
  runs = RUNS_OF_A_PLAN,
): Steps<AutoPlan | CompiledPlan> {
  if (wishes.isAutomatic) return yield* AutoPlan.choose(new Selection(commission, wishes), runs);
  return yield* buildPlan(commission, yield* openSite(commission, wishes.candidates[0]), { why: NAMED });
}

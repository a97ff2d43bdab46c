import { type Backend, FFTError } from '@omnifft/core';
import {
  type Commission,
  type CompiledPlan,
  finishSync,
  messageOf,
  openSite,
  type Problem,
  type Site,
  type Steps,
  wiseBuilder,
} from '@omnifft/core/internal';
import type { AutoPlan } from './auto-plan.js';
import { announce, codeOf, isCallersFault } from './fallbacks.js';
import type { Wishes } from './options.js';

type Planner = (commission: Commission, wishes: Wishes) => Steps<AutoPlan | CompiledPlan>;

export const FIRST_THAT_CAN = { why: 'it is the first that can' };

let costModel: Planner | undefined;

/** For when a third party's backend makes a choice of it. Until then a bundle need not hold the cost model. */
export function useCostModel(planner: Planner): void {
  costModel = planner;
}

/** For the synchronous functions and streams, where `wasm` is always the best and `js` the next. */
export function planSimply<Built>(
  problem: Problem,
  wishes: Wishes,
  build: (commission: Commission, site: Site) => Built,
): Built | AutoPlan | CompiledPlan {
  const commission = { problem, options: wishes.options, synchronous: true };
  if (costModel) return finishSync(costModel(commission, wishes));
  const planOn = (backend: Backend): Built | CompiledPlan => {
    const [site, wisely] = [finishSync(openSite(commission, backend)), wiseBuilder()];
    return wisely ? finishSync(wisely(commission, site, FIRST_THAT_CAN)) : build(commission, site);
  };
  const [first, next] = wishes.candidates;
  try {
    return planOn(first);
  } catch (error) {
    if (!next || isCallersFault(error)) throw error;
    let plan: Built | CompiledPlan;
    try {
      plan = planOn(next);
    } catch (cause) {
      const reasons = `${first.name} is out (${messageOf(error)}); ${next.name} is out (${messageOf(cause)})`;
      throw new FFTError(codeOf(cause) ?? 'UNSUPPORTED', `no backend can run this plan: ${reasons}`, { cause });
    }
    announce({ from: first.name, to: next.name, error });
    return plan;
  }
}

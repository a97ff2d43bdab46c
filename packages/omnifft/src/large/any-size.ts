import { FFTError } from '@omnifft/core';
import {
  type Commission,
  type CompiledPlan,
  finishAsync,
  isTooLarge,
  type Problem,
  wait,
} from '@omnifft/core/internal';
import type { AutoPlan } from '../backends/auto-plan.js';
import { planByEstimate } from '../backends/estimated.js';
import type { TeamWishes } from './options.js';

/** Its code loads when a problem first turns out to need it. */
const inChunks = (): Promise<typeof import('./chunks.js')> => import('./chunks.js');

/** Plans whole if the backend can hold the problem, and otherwise in chunks on that same backend. */
const ofAnySize: Commission['ofAnySize'] = function* (commission, site, grounds, whole) {
  try {
    return yield* whole();
  } catch (refusal) {
    if (!isTooLarge(refusal)) throw refusal;
    return yield* wait(inChunks().then(({ planOn }) => planOn([{ commission, site }], grounds, { refusal })));
  }
};

/** Plans asynchronously, for about this many runs. */
export async function planAnySize(
  problem: Problem,
  wishes: TeamWishes,
  runs?: number,
): Promise<AutoPlan | CompiledPlan> {
  const commission = commissionFor(problem, wishes);
  if (wishes.team) return (await inChunks()).planOnTeam(commission, wishes.team);
  return finishAsync(planByEstimate(commission, wishes, runs));
}

function commissionFor(problem: Problem, { options, team }: TeamWishes): Commission {
  if (team && !problem.outline) {
    const kinds = 'Fourier, cosine and sine transforms, convolve, correlate and poisson';
    throw new FFTError('UNSUPPORTED', `a list of backends can share ${kinds}; received ${problem.summary}`);
  }
  return { problem, options, synchronous: false, ofAnySize: problem.outline && ofAnySize };
}

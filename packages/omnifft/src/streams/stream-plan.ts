import type { Backend } from '@omnifft/core';
import { buildPlan, finishSync, type Problem } from '@omnifft/core/internal';
import { readOptions } from '../backends/options.js';
import { FIRST_THAT_CAN, planSimply } from '../backends/plan-simply.js';

/** A synchronous plan that is only ever run on its resident buffers. */
export interface StreamPlan<Ports> {
  readonly backend: string;
  buffers(): { readonly input: Ports; readonly output: Ports };
  runSync(input: Ports, output: Ports): void;
  dispose(): void;
}

export function streamPlan<Ports>(problem: Problem, backend?: string | Backend): StreamPlan<Ports> {
  const wishes = readOptions({ backend, resident: true });
  return planSimply(problem, wishes, (commission, site) =>
    finishSync(buildPlan(commission, site, FIRST_THAT_CAN)),
  ) as unknown as StreamPlan<Ports>;
}

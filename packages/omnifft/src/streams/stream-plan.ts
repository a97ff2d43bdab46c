import type { Backend } from '@omnifft/core';
import { finishSync, type Problem } from '@omnifft/core/internal';
import { toPlan } from '../selection/auto-plan.js';
import { readOptions } from '../selection/options.js';
import { planProblem, RUNS_OF_A_PLAN } from '../selection/plan-problem.js';
import { syncRequest } from '../selection/request.js';

/** A synchronous plan that is only ever run on its resident buffers. */
export interface StreamPlan<Ports> {
  readonly backend: string;
  buffers(): { readonly input: Ports; readonly output: Ports };
  runSync(input: Ports, output: Ports): void;
  dispose(): void;
}

export function streamPlan<Ports>(problem: Problem, backend?: string | Backend): StreamPlan<Ports> {
  const request = syncRequest(problem, readOptions({ backend, resident: true }));
  return toPlan(finishSync(planProblem(request, RUNS_OF_A_PLAN))) as unknown as StreamPlan<Ports>;
}

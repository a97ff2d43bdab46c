import type { Backend } from '@omnifft/core';
import { finishSync, type Problem } from '@omnifft/core/internal';
import { planByEstimate, RUNS_OF_A_PLAN } from '../backends/estimated.js';
import { readOptions } from '../backends/options.js';

export type StreamTarget = string | Backend | undefined;

/** A synchronous plan that is only ever run on its resident buffers. */
export interface StreamPlan<Ports> {
  readonly backend: string;
  buffers(): { readonly input: Ports; readonly output: Ports };
  runSync(input: Ports, output: Ports): void;
  dispose(): void;
}

export function streamPlan<Ports>(problem: Problem, backend: StreamTarget): StreamPlan<Ports> {
  const wishes = readOptions({ backend, resident: true });
  const commission = { problem, options: wishes.options, synchronous: true };
  return finishSync(planByEstimate(commission, wishes, RUNS_OF_A_PLAN)) as unknown as StreamPlan<Ports>;
}

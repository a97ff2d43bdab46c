import type { Backend } from '@omnifft/core';
import type { Problem } from '@omnifft/core/internal';
import { firstPlanSync, selectSync } from '../backends/plan-sync.js';

export type StreamTarget = string | Backend | undefined;

/** A synchronous plan that is only ever run on its resident buffers. */
export interface StreamPlan<Ports> {
  readonly backend: string;
  buffers(): { readonly input: Ports; readonly output: Ports };
  runSync(input: Ports, output: Ports): void;
  dispose(): void;
}

export function streamPlan<Ports>(problem: Problem, backend: StreamTarget): StreamPlan<Ports> {
  return firstPlanSync(problem, selectSync({ backend })) as unknown as StreamPlan<Ports>;
}

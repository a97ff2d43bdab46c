import type { Plan, PlanSpec } from '@omnifft/core';
import { finishAsync } from '@omnifft/core/internal';
import { onDemandBackends } from './all.js';
import type { PlanOptions } from './options.js';
import { planning } from './planning.js';

/** Prepares a transform on any backend. */
export function plan<const Spec extends PlanSpec>(spec: Spec, options?: PlanOptions): Promise<Plan<Spec>> {
  return finishAsync(planning(spec, options, onDemandBackends()));
}

import type { Plan, PlanSpec } from '@omnifft/core';
import { finishSync } from '@omnifft/core/internal';
import type { PlanOptions } from './options.js';
import { planning } from './planning.js';

/** Prepares a transform on a synchronous backend. */
export function planSync<const Spec extends PlanSpec>(spec: Spec, options?: PlanOptions): Plan<Spec> {
  return finishSync(planning(spec, options));
}

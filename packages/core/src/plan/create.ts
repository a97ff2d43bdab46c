import { invalid } from '../checks.js';
import type { Backend } from '../contract.js';
import type { PlanSpec } from '../problem/spec.js';
import { problemOf } from '../transforms/kinds.js';
import { measure } from '../tuning/measure.js';
import { checkPlanOptions } from './admit.js';
import { buildPlan, openSite } from './build.js';
import { finishAsync, finishSync, type Steps } from './steps.js';
import type { Plan, PlanOptions } from './types.js';

/** Plans a transform on the given backend. */
export function createPlan<const Spec extends PlanSpec>(
  backend: Backend,
  spec: Spec,
  options: PlanOptions = {},
): Promise<Plan<Spec>> {
  return finishAsync(planOn(backend, spec, options, false));
}

/** Plans a transform on a synchronous backend. */
export function createPlanSync<const Spec extends PlanSpec>(
  backend: Backend,
  spec: Spec,
  options: PlanOptions = {},
): Plan<Spec> {
  return finishSync(planOn(backend, spec, options, true));
}

function* planOn<Spec extends PlanSpec>(
  backend: Backend,
  spec: Spec,
  options: PlanOptions,
  synchronous: boolean,
): Steps<Plan<Spec>> {
  const commission = { problem: problemOf(spec, options?.strategy), options, synchronous };
  if (typeof backend?.open !== 'function' || typeof backend.capabilities !== 'object') {
    throw invalid('backend', 'an object with a name, capabilities and open()', backend);
  }
  checkPlanOptions(options);
  const site = yield* openSite(commission, backend);
  const notes = options.effort === 'measure' ? yield* measure(commission, site) : [];
  // `Plan` narrows operand types by the spec, which the one class behind it checks as it runs.
  return (yield* buildPlan(commission, site, { why: 'the caller chose it', notes })) as unknown as Plan<Spec>;
}

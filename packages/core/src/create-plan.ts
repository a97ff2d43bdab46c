// Planning with core alone, on a backend that the caller supplies.

import type { Backend } from './contract/backend.js';
import { ALL_RULES } from './planner/rules/all.js';
import { admit, checkArraySizes } from './runtime/admit.js';
import { buildProgram } from './runtime/build.js';
import { compileInSlices } from './runtime/compile-in-slices.js';
import { CompiledPlan } from './runtime/compiled-plan.js';
import { openBackend } from './runtime/devices.js';
import type { PlanSpec } from './runtime/kinds.js';
import { problemOf } from './runtime/kinds.js';
import type { Plan, PlanOptions } from './runtime/plan-types.js';
import type { PlanRequest } from './runtime/request.js';
import { checkPlanOptions } from './runtime/request.js';
import { measure } from './runtime/tuning/measure.js';
import { Verifier } from './runtime/verifier.js';
import { sharedWisdom } from './runtime/wisdom/store.js';
import { invalid } from './support/checks.js';
import type { Coroutine } from './support/coroutine.js';
import { finishAsync, finishSync } from './support/coroutine.js';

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
): Coroutine<Plan<Spec>> {
  const problem = problemOf(spec, options?.strategy);
  if (typeof backend?.open !== 'function' || typeof backend.capabilities !== 'object') {
    throw invalid('backend', 'an object with a name, capabilities and open()', backend);
  }
  checkPlanOptions(options);
  const verifier = options.verify ? new Verifier([], synchronous, options.signal) : undefined;
  const request: PlanRequest = {
    problem,
    options,
    synchronous,
    rules: ALL_RULES,
    wisdom: sharedWisdom,
    verifier,
    compile: compileInSlices,
  };
  // A size is refused before the device is opened, which may take long.
  admit(backend, request);
  checkArraySizes(problem, backend);
  const opened = yield* openBackend(request, backend);
  const notes = options.effort === 'measure' ? yield* measure(request, opened) : [];
  const built = yield* buildProgram(request, opened, { why: 'the caller chose it', notes });
  // `Plan` narrows operand types by the spec, which the one class behind it checks as it runs.
  return new CompiledPlan(request, built) as unknown as Plan<Spec>;
}

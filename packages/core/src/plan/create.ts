import { checkCallback, checkChoice, checkInteger, checkKeys, checkSignal, invalid, show } from '../checks.js';
import type { Backend, Device, Program } from '../contract.js';
import { FFTError } from '../errors.js';
import type { Problem } from '../problem/problem.js';
import type { PlanSpec } from '../problem/spec.js';
import { problemOf } from '../transforms/kinds.js';
import { CompiledPlan } from './compiled-plan.js';
import { type Design, draftOf } from './explain.js';
import { checkArraySizes } from './limits.js';
import type { Plan, PlanOptions } from './types.js';

export const PLAN_OPTION_KEYS: readonly string[] = [
  'effort',
  'strategy',
  'threads',
  'memoryLimit',
  'device',
  'signal',
  'onProgress',
];

/** Plans a transform on the given backend. */
export async function createPlan<const Spec extends PlanSpec>(
  backend: Backend,
  spec: Spec,
  options: PlanOptions = {},
): Promise<Plan<Spec>> {
  return createChosenPlan(backend, problemOf(spec), options, 'the caller chose it');
}

/** Plans a transform on a synchronous backend. */
export function createPlanSync<const Spec extends PlanSpec>(
  backend: Backend,
  spec: Spec,
  options: PlanOptions = {},
): Plan<Spec> {
  return createChosenPlanSync(backend, problemOf(spec), options, 'the caller chose it');
}

export async function createChosenPlan<Spec extends PlanSpec>(
  backend: Backend,
  problem: Problem,
  options: PlanOptions,
  why: string,
): Promise<Plan<Spec>> {
  admit(backend, problem, options);
  const device = await backend.open(options.device);
  options.signal?.throwIfAborted();
  const design = designFor(problem, backend, device, options, why);
  const compile = device.compileAsync ?? device.compile;
  return finish(design, await compile.call(device, draftOf(design).ir, design.settings));
}

export function createChosenPlanSync<Spec extends PlanSpec>(
  backend: Backend,
  problem: Problem,
  options: PlanOptions,
  why: string,
): Plan<Spec> {
  admit(backend, problem, options);
  if (!backend.capabilities.synchronous) {
    throw new FFTError('UNSUPPORTED', `the ${backend.name} backend is asynchronous; plan on it with await`);
  }
  const device = backend.open(options.device);
  if (device instanceof Promise) {
    // Whoever awaits the backend will hear of a failure.
    device.catch(() => {});
    throw new FFTError('UNSUPPORTED', `the ${backend.name} backend is not open; await its open(), or plan with await`);
  }
  const design = designFor(problem, backend, device, options, why);
  return finish(design, device.compile(draftOf(design).ir, design.settings) as Program);
}

function designFor(problem: Problem, backend: Backend, device: Device, options: PlanOptions, why: string): Design {
  const { memoryLimit = Infinity, threads, strategy, signal } = options;
  const settings = { memoryLimit, threads, strategy };
  const target = device.target(problem.arithmetic, settings);
  return { backend, device: device.description, why, problem, target, settings, signal };
}

/** `Plan` narrows operand types by the spec, which the one class behind it checks as it runs. */
function finish<Spec extends PlanSpec>(design: Design, program: Program): Plan<Spec> {
  return new CompiledPlan(design, program) as unknown as Plan<Spec>;
}

/** Everything that can be refused without opening the device or factoring the size. */
function admit(backend: Backend, problem: Problem, options: PlanOptions): void {
  if (typeof backend?.open !== 'function' || typeof backend.capabilities !== 'object') {
    throw invalid('backend', 'an object with a name, capabilities and open()', backend);
  }
  checkKeys('the options', options, PLAN_OPTION_KEYS);
  const { effort = 'estimate', strategy, threads = 1, memoryLimit = Infinity, signal } = options;
  checkChoice('effort', effort, ['estimate', 'measure']);
  if (strategy !== undefined) checkChoice('strategy', strategy, ['stockham', 'fused', 'six-step', 'matrix']);
  checkInteger('threads', threads, 1);
  if (memoryLimit !== Infinity) checkInteger('memoryLimit', memoryLimit, 1);
  checkSignal(signal);
  checkCallback('onProgress', options.onProgress);

  const offers = (name: string, wanted: string | undefined, offered: readonly string[]): void => {
    if (wanted === undefined || offered.includes(wanted)) return;
    throw new FFTError(
      'UNSUPPORTED',
      `the ${backend.name} backend has no ${name} ${show(wanted)}; it has ${show(offered)}`,
    );
  };
  offers('effort', effort, ['estimate']);
  offers('precision', problem.arithmetic.kind, backend.capabilities.precisions);
  offers('strategy', strategy, backend.capabilities.strategies);
  if (options.device !== undefined && !backend.capabilities.takesDevice) {
    throw new FFTError('UNSUPPORTED', `the ${backend.name} backend takes no device; 'webgpu' does`);
  }
  checkArraySizes(problem, backend);
  signal?.throwIfAborted();
}

import { checkCallback, checkChoice, checkInteger, checkKeys, checkSignal, invalid, show } from '../checks.js';
import { type Backend, STRATEGIES } from '../contract.js';
import { FFTError } from '../errors.js';
import type { Commission } from './build.js';
import { checkArraySizes } from './limits.js';
import { Resident } from './resident.js';
import type { PlanOptions } from './types.js';

export const PLAN_OPTION_KEYS: readonly string[] = [
  'effort',
  'timeLimit',
  'resident',
  'strategy',
  'threads',
  'memoryLimit',
  'device',
  'signal',
  'onProgress',
];

export function checkPlanOptions(options: PlanOptions): void {
  checkKeys('the options', options, PLAN_OPTION_KEYS);
  const { effort = 'estimate', timeLimit = 0, resident = false, strategy, threads = 1 } = options;
  const { memoryLimit = Infinity, signal } = options;
  checkChoice('effort', effort, ['estimate', 'measure']);
  if (typeof timeLimit !== 'number' || !(timeLimit >= 0)) throw invalid('timeLimit', 'milliseconds, from 0', timeLimit);
  if (typeof resident !== 'boolean' && !(resident instanceof Resident)) {
    throw invalid('resident', "true, false or one of a plan's buffers()", resident);
  }
  if (strategy !== undefined) checkChoice('strategy', strategy, STRATEGIES);
  checkInteger('threads', threads, 1);
  if (memoryLimit !== Infinity) checkInteger('memoryLimit', memoryLimit, 1);
  checkCallback('onProgress', options.onProgress);
  checkSignal(signal);
}

/** Everything that a backend can refuse without opening its device or factoring the size. */
export function admit(backend: Backend, { problem, options, synchronous, ofAnySize }: Commission): void {
  const { name, capabilities } = backend;
  const offers = (what: string, wanted: string | undefined, offered: readonly string[]): void => {
    if (wanted === undefined || offered.includes(wanted)) return;
    throw new FFTError('UNSUPPORTED', `the ${name} backend has no ${what} ${show(wanted)}; it has ${show(offered)}`);
  };
  offers('precision', problem.arithmetic.kind, capabilities.precisions);
  offers('strategy', options.strategy, capabilities.strategies);
  if (options.device !== undefined && !capabilities.takesDevice) {
    throw new FFTError('UNSUPPORTED', `the ${name} backend takes no device; 'webgpu' does`);
  }
  if (!ofAnySize) checkArraySizes(problem, backend);
  if (synchronous && !capabilities.synchronous) {
    throw new FFTError('UNSUPPORTED', `the ${name} backend is asynchronous; plan on it with await`);
  }
}

import type { Device, Program, Settings } from '../contract/backend.js';
import { STRATEGIES } from '../contract/backend.js';
import type { PlanIR } from '../ir/nodes.js';
import type { Rules } from '../planner/recipes/rule.js';
import type { Signal } from '../support/aborts.js';
import {
  checkCallback,
  checkChoice,
  checkFlag,
  checkInteger,
  checkKeys,
  checkSignal,
  invalid,
} from '../support/checks.js';
import type { Coroutine } from '../support/coroutine.js';
import type { Problem } from '../transforms/family.js';
import type { PlanOptions } from './plan-types.js';
import { Resident } from './resident.js';
import type { Verifier } from './verifier.js';
import type { Wisdom } from './wisdom/store.js';

/** What a caller has asked to be planned, checked, together with what the planning may use. */
export interface PlanRequest {
  readonly problem: Problem;
  readonly options: PlanOptions;
  /** The caller cannot await, so planning must not wait for a promise. */
  readonly synchronous: boolean;
  /** Where planning may wait: compiles a long plan without holding up the event loop. */
  readonly compile?: (device: Device, ir: PlanIR, settings: Settings, signal?: Signal) => Coroutine<Program>;
  /** Every run is given a copy of the caller's input, as the functions make, which nobody changes meanwhile. */
  readonly inputStays?: boolean;
  /** `ALL_RULES`, unless the caller can ask for neither a strategy nor a spectrum in any order. */
  readonly rules: Rules;
  readonly wisdom: Wisdom;
  /** Present if the option `verify` is set. */
  readonly verifier?: Verifier;
}

export const PLAN_OPTION_KEYS: readonly string[] = [
  'effort',
  'timeLimit',
  'resident',
  'strategy',
  'verify',
  'threads',
  'memoryLimit',
  'device',
  'signal',
  'onProgress',
];

export function checkPlanOptions(options: PlanOptions): void {
  checkKeys('the options', options, PLAN_OPTION_KEYS);
  const { effort = 'estimate', timeLimit = 0, resident = false, strategy, threads = 1 } = options;
  checkChoice('effort', effort, ['estimate', 'measure']);
  if (typeof timeLimit !== 'number' || !(timeLimit >= 0)) throw invalid('timeLimit', 'milliseconds, from 0', timeLimit);
  if (typeof resident !== 'boolean' && !(resident instanceof Resident)) {
    throw invalid('resident', "true, false or one of a plan's buffers()", resident);
  }
  if (strategy !== undefined) checkChoice('strategy', strategy, STRATEGIES);
  checkInteger('threads', threads, 1);
  checkMemoryLimit(options.memoryLimit);
  checkFlag('verify', options.verify);
  checkCallback('onProgress', options.onProgress);
  checkSignal(options.signal);
}

export function checkMemoryLimit(memoryLimit = Infinity): void {
  if (memoryLimit !== Infinity) checkInteger('memoryLimit', memoryLimit, 1);
}

/** The options that a backend is told. */
export function settingsOf({ memoryLimit = Infinity, threads, strategy }: PlanOptions): Settings {
  return { memoryLimit, threads, strategy };
}

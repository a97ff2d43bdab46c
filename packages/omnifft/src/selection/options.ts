import type { Backend, PlanOptions as CoreOptions } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import {
  checkCallback,
  checkChoice,
  checkKeys,
  checkMemoryLimit,
  checkPlanOptions,
  PLAN_OPTION_KEYS,
} from '@omnifft/core/internal';
import type { FallbackListener } from './fallbacks.js';
import { checkBackend, inThreadBackends, registeredBackends } from './registry.js';

/** An item in a list of backends, with the options that apply to that backend alone. */
export interface BackendEntry extends Pick<CoreOptions, 'device' | 'memoryLimit' | 'threads'> {
  readonly backend: string | Backend;
}

export function isBackendEntry(item: unknown): item is BackendEntry {
  return typeof item === 'object' && item !== null && 'backend' in item;
}

type BackendOption = string | Backend | readonly (string | Backend | BackendEntry)[];

export interface PlanOptions extends CoreOptions {
  /** A name or a backend object, or in `omnifft` a list of them to share the work. Default: 'auto'. */
  readonly backend?: BackendOption;
  /** Called when 'auto' has moved this plan off a backend that failed. */
  readonly onFallback?: FallbackListener;
}

/** A caller's options, checked. */
export interface CheckedOptions {
  readonly isAutomatic: boolean;
  /** The backends that 'auto' chooses among, or those that the caller named. */
  readonly candidates: readonly Backend[];
  /** The options that are left for core. */
  readonly options: CoreOptions;
  readonly onFallback?: FallbackListener;
  /** For a list of backends that share the work: each one, with its own options. */
  readonly team?: readonly CheckedOptions[];
}

/** Checks a plan's options. `onDemand` are the built-in backends that the entry has besides `wasm` and `js`. */
export function readOptions(given: PlanOptions = {}, onDemand: readonly Backend[] = []): CheckedOptions {
  checkKeys('options', given, ['backend', ...PLAN_OPTION_KEYS, 'onFallback']);
  const { backend = 'auto', onFallback, ...options } = given;
  checkPlanOptions(options);
  checkCallback('onFallback', onFallback);
  return { ...candidatesFor(backend, [...inThreadBackends(), ...onDemand]), options, onFallback };
}

/** `readOptions` for a synchronous function, whose plan depends on only these two options. */
export function readControls({ backend = 'auto', memoryLimit }: PlanOptions): CheckedOptions {
  checkMemoryLimit(memoryLimit);
  return { ...candidatesFor(backend, inThreadBackends()), options: { memoryLimit } };
}

function candidatesFor(
  backend: unknown,
  builtIn: readonly Backend[],
): Pick<CheckedOptions, 'isAutomatic' | 'candidates'> {
  if (Array.isArray(backend))
    throw invalid('backend', 'a name or an object; a list needs await, and cannot nest', backend);
  if (typeof backend === 'object' && backend !== null)
    return { isAutomatic: false, candidates: [checkBackend(backend)] };
  const known = [...builtIn, ...registeredBackends()];
  const isAutomatic = checkChoice('backend', backend, ['auto', ...known.map(({ name }) => name)]) === 'auto';
  return { isAutomatic, candidates: known.filter(({ name }) => isAutomatic || name === backend) };
}

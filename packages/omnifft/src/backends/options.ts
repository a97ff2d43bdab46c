import type { Backend, PlanOptions as CoreOptions } from '@omnifft/core';
import {
  checkCallback,
  checkChoice,
  checkKeys,
  checkPlanOptions,
  invalid,
  PLAN_OPTION_KEYS,
} from '@omnifft/core/internal';
import type { FallbackListener } from './fallbacks.js';
import { checkBackend, inThreadBackends, registeredBackends } from './registry.js';

/** One of a list of backends, with the options in which it differs from the others. */
export interface BackendEntry extends Pick<CoreOptions, 'device' | 'memoryLimit' | 'threads'> {
  readonly backend: string | Backend;
}

export function isBackendEntry(item: unknown): item is BackendEntry {
  return typeof item === 'object' && item !== null && 'backend' in item;
}

type BackendChoice = string | Backend | readonly (string | Backend | BackendEntry)[];

export interface PlanOptions extends CoreOptions {
  /** A name or a backend object, or in `omnifft` a list of them to share the work. Default: 'auto'. */
  readonly backend?: BackendChoice;
  /** Called when 'auto' has moved this plan off a backend that failed. */
  readonly onFallback?: FallbackListener;
}

/** A caller's options, checked. */
export interface Wishes {
  readonly isAutomatic: boolean;
  /** Just one, unless the choice is automatic. */
  readonly candidates: readonly Backend[];
  /** The options that are left for core. */
  readonly options: CoreOptions;
  readonly onFallback?: FallbackListener;
}

/** `onDemand` are the built-in backends that this entry has beyond the in-thread ones. */
export function readOptions(given: PlanOptions = {}, onDemand: readonly Backend[] = []): Wishes {
  checkKeys('options', given, ['backend', ...PLAN_OPTION_KEYS, 'onFallback']);
  const { backend = 'auto', onFallback, ...options } = given;
  checkPlanOptions(options);
  checkCallback('onFallback', onFallback);
  return { ...candidatesFor(backend, [...inThreadBackends(), ...onDemand]), options, onFallback };
}

export function candidatesFor(
  backend: unknown,
  builtIn: readonly Backend[],
): Pick<Wishes, 'isAutomatic' | 'candidates'> {
  if (Array.isArray(backend))
    throw invalid('backend', 'a name or an object; a list needs await, and cannot nest', backend);
  if (typeof backend === 'object' && backend !== null)
    return { isAutomatic: false, candidates: [checkBackend(backend)] };
  const known = [...builtIn, ...registeredBackends()];
  const isAutomatic = checkChoice('backend', backend, ['auto', ...known.map(({ name }) => name)]) === 'auto';
  return { isAutomatic, candidates: known.filter(({ name }) => isAutomatic || name === backend) };
}

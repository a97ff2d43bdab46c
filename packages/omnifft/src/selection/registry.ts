import type { Backend } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import { checkCallback } from '@omnifft/core/internal';
import { js } from '@omnifft/js';
import { basicJs } from '@omnifft/js/internal';
import { wasm } from '@omnifft/wasm';
import { basicWasm } from '@omnifft/wasm/internal';

const registered: Backend[] = [];

/** `omnifft/sync` imports this file, so a backend that only `omnifft` may load belongs in all-backends.ts. */
export function inThreadBackends(): readonly Backend[] {
  return [wasm, js];
}

/** The same backends, under names that bring into a bundle only what Fourier transforms need of them. */
export function basicBackends(): readonly Backend[] {
  return [basicWasm, basicJs];
}

export function registeredBackends(): readonly Backend[] {
  return registered;
}

export function addBackend(backend: Backend, known: readonly Backend[]): void {
  checkBackend(backend);
  if (known.includes(backend)) return;
  const taken = ['auto', ...known.map(({ name }) => name)];
  if (taken.includes(backend.name)) throw invalid('backend.name', `other than ${taken.join(', ')}`, backend.name);
  registered.push(backend);
}

export function checkBackend(value: unknown): Backend {
  if (typeof value !== 'object' || value === null) throw invalid('backend', 'a backend object', value);
  const { name, open, costs, capabilities } = value as Partial<Backend>;
  if (typeof name !== 'string' || name === '') throw invalid('backend.name', 'a non-empty string', name);
  if (typeof open !== 'function') throw invalid('backend.open', 'a function', open);
  checkCallback('backend.costs', costs);
  const isComplete =
    Array.isArray(capabilities?.precisions) &&
    Array.isArray(capabilities.strategies) &&
    typeof capabilities.synchronous === 'boolean' &&
    typeof capabilities.maxArrayBytes === 'number';
  if (!isComplete) {
    throw invalid('backend.capabilities', '{ precisions, strategies, synchronous, maxArrayBytes }', capabilities);
  }
  return value as Backend;
}

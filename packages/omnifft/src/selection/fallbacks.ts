import type { FFTError } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';

/** Tells that 'auto' has moved from a backend that failed, in planning or in a run, to another. */
export interface Fallback {
  readonly from: string;
  readonly to: string;
  readonly error: unknown;
}

export type FallbackListener = (fallback: Fallback) => void;

const watchers = /* @__PURE__ */ new Set<FallbackListener>();

/** Hears of every fallback, those of the functions included, until the function that it returns is called. */
export function watchFallbacks(listener: FallbackListener): () => void {
  if (typeof listener !== 'function') throw invalid('listener', 'a function', listener);
  watchers.add(listener);
  return () => void watchers.delete(listener);
}

export function announce(fallback: Fallback, onFallback?: FallbackListener): void {
  onFallback?.(fallback);
  for (const watcher of watchers) watcher(fallback);
}

/** The code of any `FFTError`, even one from a third party's own copy of core. */
export function codeOf(error: unknown): FFTError['code'] | undefined {
  return (error as FFTError | undefined)?.code;
}

/** Whether the error is about the call itself, so that another backend would fail in the same way. */
export function isCallersFault(error: unknown): boolean {
  return codeOf(error) === 'INVALID_ARGUMENT' || codeOf(error) === 'DISPOSED';
}

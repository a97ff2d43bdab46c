/** The part of `AbortSignal` that omnifft uses, since core assumes no platform. */
export interface Signal {
  readonly aborted: boolean;
  readonly reason: unknown;
  throwIfAborted(): void;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

const waiting = /* @__PURE__ */ new WeakMap<Signal, Set<() => void>>();

/**
 * Calls `listener` at an abort, until the function that it returns is called. However many runs wait on one signal, it
 * gets one listener, since Node warns of a leak at the eleventh.
 */
export function onAbort(signal: Signal | undefined, listener: () => void): () => void {
  if (!signal) return () => {};
  const listeners = waiting.get(signal) ?? new Set();
  if (!waiting.has(signal)) {
    waiting.set(signal, listeners);
    signal.addEventListener('abort', () => {
      for (const each of listeners) each();
    });
  }
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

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
 * Calls `listener` if the signal aborts, and returns a function that stops listening. However many runs wait on a
 * signal, only one event listener is added to it, because Node warns of a leak when an eleventh is added.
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

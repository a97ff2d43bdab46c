import { FFTError } from '@omnifft/core';
import { asTooLarge, messageOf } from '@omnifft/core/backend';
import { type Coroutine, finishAsync, wait } from '@omnifft/core/internal';

/** The `run` of a module. */
export type Entry = (...addresses: number[]) => void;

export interface Linked {
  readonly module: WebAssembly.Module;
  readonly entry: Entry;
}

/**
 * Thrown where a module can only be compiled asynchronously. Some browsers let their main thread compile only small
 * modules synchronously, or none.
 */
export class MustAwait extends FFTError {
  constructor(cause: unknown) {
    const remedy = "plan with await, or in a worker, or use the 'js' backend";
    super('UNSUPPORTED', `this thread may not compile WebAssembly synchronously (${messageOf(cause)}); ${remedy}`, {
      cause,
    });
  }
}

/**
 * Compiles and instantiates a module, synchronously if the engine allows that. It blocks only briefly, since the
 * modules are small and engines compile their functions lazily.
 */
export function* link(bytes: Uint8Array<ArrayBuffer>, memory: WebAssembly.Memory, mayWait: boolean): Coroutine<Linked> {
  const imports = { env: { memory } };
  try {
    const module = new WebAssembly.Module(bytes);
    return { module, entry: new WebAssembly.Instance(module, imports).exports.run as Entry };
  } catch (error) {
    if (!(asTooLarge(error) instanceof RangeError)) throw error;
    if (!mayWait) throw new MustAwait(error);
  }
  const { module, instance } = yield* wait(WebAssembly.instantiate(bytes, imports));
  return { module, entry: instance.exports.run as Entry };
}

export function linkAsync(bytes: Uint8Array<ArrayBuffer>, memory: WebAssembly.Memory): Promise<Linked> {
  return finishAsync(link(bytes, memory, true));
}

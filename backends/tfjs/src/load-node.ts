import { FFTError } from '@omnifft/core';
import { firstLineOf } from '@omnifft/core/internal';
import type * as Core from '@tensorflow/tfjs-core';

type Listener = (...values: unknown[]) => void;
declare const process: {
  listeners(event: string): Listener[];
  removeListener(event: string, listener: Listener): void;
};

let loading: Promise<unknown> | undefined;

/** The fastest TensorFlow.js that is installed and loads. */
export function loadTensorFlow(): Promise<unknown> {
  loading ??= loadFirst();
  return loading;
}

async function loadFirst(): Promise<unknown> {
  const failures: string[] = [];
  const attempt = async (name: string): Promise<typeof Core | undefined> => {
    const specifier = `@tensorflow/${name}`;
    try {
      // These are CommonJS packages, whose default export is all of them.
      const module = await import(/* webpackIgnore: true */ /* @vite-ignore */ specifier);
      return module.default ?? module;
    } catch (error) {
      const isAbsent = firstLineOf(error).startsWith(`Cannot find package '${specifier}'`);
      failures.push(`${specifier}: ${isAbsent ? 'not installed' : firstLineOf(error)}`);
      return undefined;
    }
  };

  const native = (await attempt('tfjs-node-gpu')) ?? (await attempt('tfjs-node'));
  if (native) return native;

  const tf = await attempt('tfjs-core');
  if (tf) {
    const hasBackend = (): boolean => tf.engine().backendNames().length > 0;
    // The registry is global: adding to one that the application has filled could change the backend that it gets.
    if (hasBackend()) return tf;
    await attempt('tfjs-backend-cpu');
    await withoutFatalHandlers(async () => {
      // If no backend starts, opening the device says so.
      if (await attempt('tfjs-backend-wasm')) await tf.ready().catch(() => {});
    });
    if (hasBackend()) return tf;
  }
  const remedy = 'install @tensorflow/tfjs-core and @tensorflow/tfjs-backend-wasm, or pass tfjsBackend(tf)';
  throw new FFTError('BACKEND_UNAVAILABLE', `TensorFlow.js did not load (${failures.join('; ')}); ${remedy}`);
}

/** Emscripten's runtime adds process-wide handlers that rethrow, which would end a program that has its own. */
async function withoutFatalHandlers(start: () => Promise<void>): Promise<void> {
  const events = ['uncaughtException', 'unhandledRejection'];
  const before = new Set(events.flatMap((event) => process.listeners(event)));
  await start();
  for (const event of events) {
    for (const listener of process.listeners(event)) {
      const onlyRethrows = /^function ?\((\w+)\)\s*\{\s*(if \(!\(\1 instanceof ExitStatus\)\) \{\s*)?throw \1\b/;
      if (!before.has(listener) && onlyRethrows.test(String(listener))) process.removeListener(event, listener);
    }
  }
}

import { FFTError } from '@omnifft/core';
import { firstLineOf } from '@omnifft/core/backend';
import type * as Core from '@tensorflow/tfjs-core';
import { NATIVE_BACKEND, registeredBackends, sharedEngine, unregisterBackend } from './registry.js';
import { selfTest } from './self-test.js';
import type { LoadedTensorFlow } from './tensorflow.js';

type Module = typeof Core;
type Listener = (...values: unknown[]) => void;
declare const process: {
  listeners(event: string): Listener[];
  removeListener(event: string, listener: Listener): void;
};

const NATIVE_PACKAGES = ['tfjs-node-gpu', 'tfjs-node'];
const NOT_INSTALLED = 'not installed';

let loading: Promise<LoadedTensorFlow> | undefined;

/** The TensorFlow.js that the application has set up, or else the fastest that is installed and works. */
export function loadTensorFlow(): Promise<LoadedTensorFlow> {
  loading ??= new Loader().load();
  return loading;
}

/** Tries the packages in order, and keeps the reason why each was not used. */
class Loader {
  private readonly failures = new Map<string, string>();

  async load(): Promise<LoadedTensorFlow> {
    const tf =
      registeredBackends().length > 0
        ? await this.loadForApplication()
        : ((await this.loadNative()) ?? (await this.loadPortable()));
    const reasons = [...this.failures].map(([name, reason]) => `@tensorflow/${name}: ${reason}`);
    if (tf) return { tf, rejected: reasons.filter((reason) => !reason.endsWith(NOT_INSTALLED)) };
    const remedy = 'install @tensorflow/tfjs-core and @tensorflow/tfjs-backend-wasm, or pass tfjsBackend(tf)';
    throw new FFTError('BACKEND_UNAVAILABLE', `no TensorFlow.js works here (${reasons.join('; ')}); ${remedy}`);
  }

  /** The application has registered backends, so the choice among them is its own. Only the functions are needed. */
  private async loadForApplication(): Promise<Module | undefined> {
    let tf = await this.import('tfjs-core');
    // A strict package manager may hide tfjs-core. The native packages export its contents, but importing one makes
    // its backend the active one, which must be undone.
    for (const name of NATIVE_PACKAGES) {
      if (tf) break;
      const [active, hadNative] = [sharedEngine()?.backendName, registeredBackends().includes(NATIVE_BACKEND)];
      tf = await this.import(name);
      if (!hadNative) unregisterBackend(NATIVE_BACKEND, tf);
      if (active && active !== sharedEngine()?.backendName) await sharedEngine()?.setBackend(active);
    }
    return tf;
  }

  /** Importing a native package registers its backend above all others and activates it, even if it cannot compute. */
  private async loadNative(): Promise<Module | undefined> {
    for (const name of NATIVE_PACKAGES) {
      const tf = await this.import(name);
      if (tf && !tf.findBackend(NATIVE_BACKEND)) this.failures.set(name, 'its backend did not start');
      else if (tf && (await this.computes(name, tf))) return tf;
      unregisterBackend(NATIVE_BACKEND, tf);
    }
    return undefined;
  }

  /** tfjs-core on its wasm backend, or else on its cpu backend. */
  private async loadPortable(): Promise<Module | undefined> {
    const tf = await this.import('tfjs-core');
    if (!tf) return undefined;
    await this.import('tfjs-backend-cpu');
    await withoutFatalHandlers(async () => {
      // If the backend does not start, that is noted below.
      if (await this.import('tfjs-backend-wasm')) await tf.ready().catch(() => {});
    });
    for (const backend of ['wasm', 'cpu']) {
      if (!registeredBackends().includes(backend)) continue;
      const name = `tfjs-backend-${backend}`;
      // `findBackend` would try again to start a backend that has failed to.
      if (backend === 'wasm' && !tf.engine().registry.wasm) this.failures.set(name, 'its backend did not start');
      else if (await this.computes(name, tf)) return tf;
      unregisterBackend(backend, tf);
    }
    return undefined;
  }

  private async computes(name: string, tf: Module): Promise<boolean> {
    try {
      await selfTest(tf);
      return true;
    } catch (error) {
      this.failures.set(name, `its first operation failed (${firstLineOf(error)})`);
      return false;
    }
  }

  private async import(name: string): Promise<Module | undefined> {
    const specifier = `@tensorflow/${name}`;
    try {
      // These are CommonJS packages, whose default export is the whole module.
      const module = await import(/* webpackIgnore: true */ /* @vite-ignore */ specifier);
      return module.default ?? module;
    } catch (error) {
      const isAbsent = firstLineOf(error).startsWith(`Cannot find package '${specifier}'`);
      this.failures.set(name, isAbsent ? NOT_INSTALLED : firstLineOf(error));
      return undefined;
    }
  }
}

/**
 * Runs `start`, and removes the process-wide error handlers that the wasm backend's Emscripten runtime added meanwhile.
 * Those handlers rethrow, which would end a program that handles such errors itself.
 */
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

import type * as Core from '@tensorflow/tfjs-core';

type Engine = ReturnType<typeof Core.engine>;

/** The name under which tfjs-node and tfjs-node-gpu both register their backend. */
export const NATIVE_BACKEND = 'tensorflow';

/**
 * The engine that all copies of TensorFlow.js in a process share, if any copy has been loaded. It is read from the
 * global where TensorFlow.js keeps it, because it is needed before a package is imported and after an import has thrown.
 */
export function sharedEngine(): Engine | undefined {
  return (globalThis as { _tfengine?: Engine })._tfengine;
}

export function registeredBackends(): string[] {
  return sharedEngine()?.backendNames() ?? [];
}

/** Takes a backend out of the registry, so that TensorFlow.js no longer prefers it and its name is free again. */
export function unregisterBackend(name: string, tf?: typeof Core): void {
  const engine = sharedEngine();
  if (engine?.backendNames().includes(name)) {
    try {
      engine.removeBackend(name);
    } catch {
      // A broken backend may throw when it is disposed of, too. It is then dropped without that.
      delete engine.registry[name];
      engine.removeBackend(name);
    }
  }
  // A package that registers the same name later would print a warning for each kernel that was left behind.
  for (const { kernelName } of tf?.getKernelsForBackend(name) ?? []) tf?.unregisterKernel(kernelName, name);
}

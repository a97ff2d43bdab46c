import type { Backend, Capabilities } from '@omnifft/core/backend';
import { MAX_ARRAY_BYTES } from './target.js';

const capabilities: Capabilities = {
  precisions: ['f32'],
  strategies: ['stockham', 'in-place', 'constant-geometry', 'matrix'],
  operations: ['max', 'sqrt', 'log'],
  synchronous: false,
  maxArrayBytes: MAX_ARRAY_BYTES,
};

/** Runs on the TensorFlow.js that is installed in Node, or on the global `tf` elsewhere. */
export const tfjs: Backend = {
  name: 'tfjs',
  capabilities,
  // This backend is meant for data that is in tensors already. On host arrays it is the slowest, and these costs tell
  // 'auto' so.
  costs: () => ({ startup: 1, dispatch: 1e-3, flops: 1e8, transfer: 1e9 }),
  open: async () => (await import('./device.js')).openDefaultDevice(),
};

/**
 * Each TensorFlow.js module gets one backend object, because plan caches and resident buffers compare backends by
 * identity.
 */
const callersBackends = new Map<object, Backend>();

/** Runs on the caller's TensorFlow.js, on whichever of its backends is active. */
export function tfjsBackend(tf: object): Backend {
  const backend = callersBackends.get(tf) ?? {
    ...tfjs,
    open: async () => (await import('./device.js')).openDevice(tf),
  };
  callersBackends.set(tf, backend);
  return backend;
}

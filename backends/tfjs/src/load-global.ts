import { FFTError } from '@omnifft/core';
import type { LoadedTensorFlow } from './tensorflow.js';

/**
 * Finds the global `tf`. Outside Node nothing is imported, so that a bundler neither includes TensorFlow.js nor fails
 * because it is not installed.
 */
export async function loadTensorFlow(): Promise<LoadedTensorFlow> {
  const { tf } = globalThis as { tf?: { version_core?: unknown } };
  if (tf?.version_core) return { tf, rejected: [] };
  throw new FFTError(
    'BACKEND_UNAVAILABLE',
    "there is no global tf; pass your TensorFlow.js as { backend: tfjsBackend(tf) }, from '@omnifft/tfjs'",
  );
}

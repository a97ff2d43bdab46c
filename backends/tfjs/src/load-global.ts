import { FFTError } from '@omnifft/core';

/** Outside Node nothing is imported, so that no bundle grows by TensorFlow.js or fails for the lack of it. */
export async function loadTensorFlow(): Promise<unknown> {
  const { tf } = globalThis as { tf?: { version_core?: unknown } };
  if (tf?.version_core) return tf;
  throw new FFTError(
    'BACKEND_UNAVAILABLE',
    "there is no global tf; pass your TensorFlow.js as { backend: tfjsBackend(tf) }, from '@omnifft/tfjs'",
  );
}

import type { TensorFlow } from './tensorflow.js';

/** The instances of TensorFlow.js backends that have passed. */
const passed = new WeakSet<object>();

/**
 * Runs a tiny computation on the active backend, and throws if it fails or is wrong. A backend can load and still be
 * unable to compute: on Node 23 and later, tfjs-node 4.22 calls functions that `node:util` no longer has
 * (https://github.com/tensorflow/tfjs/issues/8609).
 */
export async function selfTest(tf: TensorFlow): Promise<void> {
  const backend = tf.backend();
  if (passed.has(backend)) return;
  const result = tf.tidy(() => {
    const matrix = tf.reshape(tf.tensor1d([1, 2, 3, 4]), [2, 2]);
    return tf.addN([tf.matMul(matrix, matrix), matrix]);
  });
  try {
    const [received, expected] = [await result.data(), [8, 12, 18, 26]].map((values) => values.join(', '));
    if (received !== expected) throw new Error(`a matrix product and sum gave ${received} instead of ${expected}`);
  } finally {
    result.dispose();
  }
  passed.add(backend);
}

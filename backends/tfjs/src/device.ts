import { FFTError } from '@omnifft/core';
import type { Device } from '@omnifft/core/backend';
import { firstLineOf, show } from '@omnifft/core/backend';
import { loadTensorFlow } from '#load';
import { TensorProgram } from './run/program.js';
import { selfTest } from './self-test.js';
import { tensorTarget } from './target.js';
import { checkTensorFlow, notReady, usableBackend } from './tensorflow.js';

/** Opens the TensorFlow.js that is installed in Node, or the global one elsewhere. */
export async function openDefaultDevice(): Promise<Device> {
  const { tf, rejected } = await loadTensorFlow();
  return openDevice(tf, rejected);
}

/**
 * Opens the active backend of a TensorFlow.js module. The device is not cached, since the caller may have changed the
 * active backend since the last plan. `rejected` has the reasons why faster packages were not used.
 */
export async function openDevice(module: unknown, rejected: readonly string[] = []): Promise<Device> {
  const tf = checkTensorFlow(module);
  try {
    await tf.ready();
  } catch (cause) {
    throw notReady(cause);
  }
  const name = usableBackend(tf);
  try {
    await selfTest(tf);
  } catch (cause) {
    const reason = `TensorFlow.js's ${show(name)} backend failed a first operation (${firstLineOf(cause)})`;
    throw new FFTError('BACKEND_UNAVAILABLE', `${reason}; choose another with tf.setBackend()`, { cause });
  }
  const note = rejected.length > 0 ? `, after passing over ${rejected.join('; ')}` : '';
  return {
    description: `TensorFlow.js ${tf.version_core} on its ${name} backend${note}`,
    target: tensorTarget,
    compile: (plan, { memoryLimit }) => new TensorProgram(tf, plan, memoryLimit),
  };
}

import type { Device } from '@omnifft/core/backend';
import { loadTensorFlow } from '#load';
import { TensorProgram } from './run/program.js';
import { tensorTarget } from './target.js';
import { checkTensorFlow, notReady, usableBackend } from './tensorflow.js';

export async function openDefaultDevice(): Promise<Device> {
  return openDevice(await loadTensorFlow());
}

/** Not cached, since the caller may have changed TensorFlow.js's backend since the last plan. */
export async function openDevice(module: unknown): Promise<Device> {
  const tf = checkTensorFlow(module);
  try {
    await tf.ready();
  } catch (cause) {
    throw notReady(cause);
  }
  return {
    description: `TensorFlow.js ${tf.version_core} on its ${usableBackend(tf)} backend`,
    target: tensorTarget,
    compile: (plan, { memoryLimit }) => new TensorProgram(tf, plan, memoryLimit),
  };
}

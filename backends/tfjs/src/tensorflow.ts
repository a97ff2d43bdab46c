import { FFTError } from '@omnifft/core';
import { firstLineOf, invalid, show } from '@omnifft/core/backend';
import type * as Core from '@tensorflow/tfjs-core';

/** The functions of TensorFlow.js that this backend calls. */
const FUNCTIONS = [
  ...(['add', 'addN', 'clone', 'concat', 'gather', 'matMul', 'mul', 'reshape', 'slice', 'sub', 'transpose'] as const),
  ...(['complex', 'imag', 'log', 'maximum', 'real', 'sqrt', 'tensor1d', 'where', 'zeros'] as const),
  ...(['backend', 'customGrad', 'dispose', 'getBackend', 'keep', 'ready', 'tidy'] as const),
  ...(['getKernel', 'registerKernel', 'unregisterKernel'] as const),
];

/** The module `@tensorflow/tfjs-core`, or any package that exports its contents, such as `@tensorflow/tfjs`. */
export type TensorFlow = Pick<typeof Core, (typeof FUNCTIONS)[number] | 'Tensor' | 'version_core'>;

/** The TensorFlow.js module that a loader chose. */
export interface LoadedTensorFlow {
  readonly tf: unknown;
  /** For each faster package that is installed and does not work, its name and the reason. */
  readonly rejected: readonly string[];
}

/**
 * Every kernel that a linear plan runs. The cpu, wasm, webgpu and Node backends register them all. Other plans also run
 * Log, Maximum and Sqrt, which a custom build may leave out; TensorFlow.js then names the missing kernel.
 */
const KERNELS: readonly string[] = [
  ...['Add', 'AddN', 'BatchMatMul', 'Multiply', 'Sub'],
  ...['Concat', 'GatherV2', 'Identity', 'Reshape', 'Select', 'Slice', 'Transpose'],
];

export function checkTensorFlow(value: unknown): TensorFlow {
  const missing = FUNCTIONS.find((name) => typeof (value as Partial<TensorFlow> | null)?.[name] !== 'function');
  if (missing) throw invalid('tf', `the TensorFlow.js module, which has ${missing}()`, value);
  return value as TensorFlow;
}

export function notReady(cause: unknown): FFTError {
  const remedy = 'import one, such as @tensorflow/tfjs-backend-cpu, and await tf.ready()';
  return new FFTError('BACKEND_UNAVAILABLE', `TensorFlow.js has no backend ready (${firstLineOf(cause)}); ${remedy}`, {
    cause,
  });
}

/** The name of the active backend, which must be able to run plans to float32 accuracy. */
export function usableBackend(tf: TensorFlow): string {
  let bits: number;
  try {
    bits = tf.backend().floatPrecision();
  } catch (cause) {
    throw notReady(cause);
  }
  const name = tf.getBackend();
  const unusable = (lack: string): FFTError =>
    new FFTError('BACKEND_UNAVAILABLE', `TensorFlow.js's ${show(name)} backend ${lack}; 'cpu' or 'wasm' would work`);
  if (bits < 32) throw unusable(`computes in ${bits} bits here, and 32 are needed`);
  const missing = KERNELS.filter((kernel) => !tf.getKernel(kernel, name));
  if (missing.length > 0) throw unusable(`has no kernel for ${missing.join(', ')}`);
  return name;
}

/**
 * Turns an error from TensorFlow.js into an `FFTError`. It throws plain errors, so the code is chosen from the message.
 */
export function failureOf(cause: unknown): FFTError {
  if (cause instanceof FFTError) return cause;
  const message = `TensorFlow.js failed: ${firstLineOf(cause)}`;
  if (/\blost\b/i.test(message)) return new FFTError('DEVICE_LOST', message, { cause });
  if (/alloc|memory|\bOOM\b|exceeds|greater than/i.test(message)) {
    return new FFTError('TOO_LARGE', `${message}; a smaller transform or batch may fit`, { cause });
  }
  return new FFTError('BACKEND_UNAVAILABLE', message, { cause });
}

/** Runs `work` in `tf.tidy`, and turns whatever it throws into an `FFTError`. */
export function scoped<Result extends Core.TensorContainer>(tf: TensorFlow, work: () => Result): Result {
  try {
    return tf.tidy(work);
  } catch (cause) {
    throw failureOf(cause);
  }
}

import { FFTError } from '@omnifft/core';
import { show } from '@omnifft/core/backend';
import type { KernelConfig, Tensor } from '@tensorflow/tfjs-core';
import { planTensors, type TensorPlan } from './tensor-plan.js';
import { checkTensorFlow, type TensorFlow, usableBackend } from './tensorflow.js';

const KINDS = { FFT: 'fft', IFFT: 'ifft' } as const;
const MAX_CACHED_PLANS = 16;

type Kind = 'fft' | 'ifft';
type RowsPlan = TensorPlan<{ kind: Kind; shape: number[]; axes: [1]; layout: 'split' }>;

/** For each kernel that `registerKernels` installed, the function that undoes that call. */
const restorers = new WeakMap<KernelConfig, () => void>();

/**
 * Makes omnifft the FFT and IFFT kernels of the active backend, and so of `tf.spectral` and `tf.signal.stft`.
 * Returns a function that puts the former kernels back and frees the plans. Both are safe to repeat.
 */
export function registerKernels(tf: TensorFlow): () => void {
  const backendName = usableBackend(checkTensorFlow(tf));
  if (!tf.getKernel('Complex', backendName)) {
    const reason = `TensorFlow.js's ${show(backendName)} backend has no complex tensors, which tf.spectral takes`;
    throw new FFTError('UNSUPPORTED', `${reason}; planTensors works without them`);
  }
  const registered = restorers.get(tf.getKernel('FFT', backendName));
  if (registered) return registered;

  const plans = new PlanCache(tf);
  const swaps = Object.entries(KINDS).map(([kernelName, kind]) => {
    const ours: KernelConfig = {
      kernelName,
      backendName,
      kernelFunc: ({ inputs }) => tf.tidy(() => transformRows(tf, plans, kind, inputs.input as Tensor)),
    };
    return { ours, former: tf.getKernel(kernelName, backendName) as KernelConfig | undefined };
  });
  const restore = (): void => {
    for (const { ours, former } of swaps) {
      if (tf.getKernel(ours.kernelName, backendName) !== ours) continue;
      tf.unregisterKernel(ours.kernelName, backendName);
      if (former) tf.registerKernel(former);
    }
    plans.clear();
  };
  for (const { ours, former } of swaps) {
    // Registering over a kernel prints a warning.
    if (former) tf.unregisterKernel(ours.kernelName, backendName);
    tf.registerKernel(ours);
    restorers.set(ours, restore);
  }
  return restore;
}

/** Transforms a complex tensor along its last axis, as TensorFlow.js's FFT and IFFT kernels do. */
function transformRows(tf: TensorFlow, plans: PlanCache, kind: Kind, input: Tensor): Tensor {
  if (input.size <= 1) return tf.clone(input);
  const length = input.shape[input.rank - 1];
  const shape = [input.size / length, length];
  const output = plans
    .get(kind, shape)
    .run({ re: tf.reshape(tf.real(input), shape), im: tf.reshape(tf.imag(input), shape) });
  return tf.complex(tf.reshape(output.re, input.shape), tf.reshape(output.im, input.shape));
}

/** Keeps the most recently used plans, and disposes of the others. */
class PlanCache {
  private readonly tf: TensorFlow;
  /** In order of use, with the least recently used plan first. */
  private readonly plans = new Map<string, RowsPlan>();

  constructor(tf: TensorFlow) {
    this.tf = tf;
  }

  get(kind: Kind, shape: number[]): RowsPlan {
    const key = `${kind} ${shape}`;
    const plan = this.plans.get(key) ?? planTensors(this.tf, { kind, shape, axes: [1], layout: 'split' });
    this.plans.delete(key);
    this.plans.set(key, plan);
    this.trim(MAX_CACHED_PLANS);
    return plan;
  }

  clear(): void {
    this.trim(0);
  }

  private trim(count: number): void {
    for (const [key, plan] of this.plans) {
      if (this.plans.size <= count) return;
      plan.dispose();
      this.plans.delete(key);
    }
  }
}

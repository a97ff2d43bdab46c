import type { DeviceArray, HostArray } from '@omnifft/core/backend';
import type { Tensor } from '@tensorflow/tfjs-core';
import { failureOf, scoped, type TensorFlow } from '../tensorflow.js';

/**
 * Makes a tensor from a copy of the first `length` values. Some backends keep the very array that they are given, which
 * the caller may go on to change.
 */
export function upload(tf: TensorFlow, source: HostArray, length: number): Tensor {
  return tf.tensor1d(new Float32Array(source.subarray(0, length)));
}

/** Reads a tensor and then disposes of it. The result may be the backend's own array, and must not be changed. */
export async function download(tensor: Tensor): Promise<Float32Array> {
  try {
    return await tensor.data<'float32'>();
  } catch (cause) {
    throw failureOf(cause);
  } finally {
    tensor.dispose();
  }
}

/**
 * A resident buffer that is held in a tensor. Tensors are immutable, so a write replaces the tensor, and a read that is
 * under way still sees the old contents.
 */
export class TensorArray implements DeviceArray {
  private readonly tf: TensorFlow;
  private tensor: Tensor;

  constructor(tf: TensorFlow, length: number) {
    this.tf = tf;
    this.tensor = tf.keep(scoped(tf, () => tf.zeros([length])));
  }

  write(source: HostArray): void {
    this.replace(scoped(this.tf, () => upload(this.tf, source, source.length)));
  }

  async read(): Promise<HostArray> {
    return (await download(this.tf.keep(scoped(this.tf, () => this.tf.clone(this.tensor))))).slice();
  }

  /** The first values, as a new tensor. */
  head(length: number): Tensor {
    return length === this.tensor.size ? this.tf.clone(this.tensor) : this.tf.slice(this.tensor, 0, length);
  }

  /** Overwrites the first values: all of them, or those where a mask is true. */
  update(values: Tensor, mask?: Tensor): void {
    const { tf, tensor } = this;
    const head = mask ? tf.where(mask, values, this.head(values.size)) : tf.clone(values);
    this.replace(values.size === tensor.size ? head : tf.concat([head, tf.slice(tensor, values.size)]));
  }

  dispose(): void {
    this.tensor.dispose();
  }

  private replace(tensor: Tensor): void {
    this.tensor.dispose();
    this.tensor = this.tf.keep(tensor);
  }
}

import { type Backend, FFTError, type HostArray } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import {
  checkChoice,
  checkInteger,
  checkKeys,
  hostArrayName,
  isDetached,
  sharesMemory,
  typedArrayName,
} from '@omnifft/core/internal';
import { readCoefficients } from '../arrays/real.js';
import { allocate } from '../arrays/storage.js';
import type { ArrayInput, Storage } from '../arrays/types.js';
import { Partitions } from './partitions.js';

export interface ConvolverOptions {
  /** The length that `process` is fastest for. Default: 128, as in an AudioWorklet. */
  readonly blockSize?: number;
  /** Default: 'f32', whatever the kernel's type. */
  readonly precision?: 'f32' | 'f64';
  /** A synchronous backend's name or object. Default: 'auto'. */
  readonly backend?: string | Backend;
}

/** Convolves a stream with a fixed kernel, with no delay. */
export interface Convolver<Data extends HostArray = Float32Array> extends Disposable {
  readonly backend: string;
  /** Returns as many samples as it takes. Given an `output`, which may be the input itself, it allocates nothing. */
  process(input: Data, output?: Data): Data;
  /** Forgets the samples so far. */
  reset(): void;
  dispose(): void;
}

/** With fewer partitions than this, a second level would not repay its transforms. */
const FEWEST_TO_SPLIT = 32;

export function createConvolver(
  kernel: ArrayInput,
  options: ConvolverOptions & { precision: 'f64' },
): Convolver<Float64Array>;
export function createConvolver(kernel: ArrayInput, options?: ConvolverOptions): Convolver;
export function createConvolver(kernel: ArrayInput, options: ConvolverOptions = {}): Convolver<HostArray> {
  return new TwoLevelConvolver(kernel, options);
}

/**
 * Splits the kernel into a head with short partitions and a tail with long ones. A long partition is as long as the
 * whole head, so the tail's contribution from a long block is not needed until all that block's samples have arrived.
 * If the kernel is P short partitions long, the head gets about √P of them, and the tail's occasional run then costs
 * about what a single level of P partitions would cost in every block.
 */
class TwoLevelConvolver implements Convolver<HostArray> {
  readonly backend: string;
  private readonly head: Partitions;
  private readonly tail?: Partitions;
  private readonly storage: Storage;
  private isDisposed = false;

  constructor(kernel: unknown, options: ConvolverOptions) {
    const taps = readCoefficients('kernel', kernel);
    checkKeys('options', options, ['blockSize', 'precision', 'backend']);
    const { blockSize = 128, precision = 'f32', backend } = options;
    checkInteger('blockSize', blockSize, 1);
    this.storage = hostArrayName({ kind: checkChoice('precision', precision, ['f32', 'f64']) });

    const partitions = Math.ceil(taps.length / blockSize);
    const split = partitions < FEWEST_TO_SPLIT ? taps.length : blockSize * 2 ** Math.ceil(Math.log2(partitions) / 2);
    this.head = new Partitions(taps.subarray(0, split), blockSize, precision, backend);
    this.backend = this.head.plan.backend;
    try {
      if (split < taps.length) this.tail = new Partitions(taps.subarray(split), split, precision, backend);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  process(input: HostArray, output?: HostArray): HostArray {
    this.checkLive();
    const { head, tail, storage } = this;
    if (typedArrayName(input) !== storage || isDetached(input)) throw invalid('input', `a ${storage}`, input);
    const to = output ?? allocate(storage, input.length);
    if (typedArrayName(to) !== storage || to.length !== input.length) {
      throw invalid('output', `${storage}(${input.length})`, to);
    }
    if (to !== input && to.byteOffset > input.byteOffset && sharesMemory(input, to)) {
      throw new FFTError(
        'INVALID_ARGUMENT',
        'output starts inside input; pass one array as both, or two that are apart',
      );
    }

    for (let done = 0; done < input.length; ) {
      const start = head.filled;
      const count = Math.min(input.length - done, head.block - start);
      head.append(input, done, count);
      head.run();
      const headResults = head.results;
      if (tail) {
        const tailResults = tail.results;
        const tailStart = tail.filled;
        tail.append(input, done, count);
        for (let at = 0; at < count; at++) to[done + at] = headResults[start + at] + tailResults[tailStart + at];
        if (tail.filled === tail.block) {
          tail.run();
          tail.advance();
        }
      } else for (let at = 0; at < count; at++) to[done + at] = headResults[start + at];
      if (head.filled === head.block) head.advance();
      done += count;
    }
    return to;
  }

  reset(): void {
    this.checkLive();
    this.head.reset();
    this.tail?.reset();
  }

  dispose(): void {
    this.isDisposed = true;
    this.head.plan.dispose();
    this.tail?.plan.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  private checkLive(): void {
    if (this.isDisposed) throw new FFTError('DISPOSED', 'this convolver has been disposed; make a new one');
  }
}

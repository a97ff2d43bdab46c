import { FFTError, type HostArray } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import { checkInteger, checkKeys, isDetached, sharesMemory, typedArrayName } from '@omnifft/core/internal';
import { readCoefficients } from '../arrays/real.js';
import { allocate } from '../arrays/storage.js';
import type { ArrayInput } from '../arrays/types.js';
import { copyValues } from './copies.js';
import { LongPartitions } from './long-partitions.js';
import { Partitions } from './partitions.js';
import { PlannedStream, STREAM_KEYS, type StreamOptions, StreamPlans } from './stream-plan.js';
import { warmUpBlocks, warmUpSignal } from './warm-up.js';

export interface ConvolverOptions extends StreamOptions {
  /** The length that `process` is fastest for. Default: 128, as in an AudioWorklet. */
  readonly blockSize?: number;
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

/** For a kernel of fewer blocks than this, a second level would not repay its transforms. */
const FEWEST_TO_SPLIT = 32;
/** Each level's partitions are this many times as long as those of the level before. */
const GROWTH = 8;
/** A long block must span enough short ones to give one to each of its transforms and some to its products. */
const LEAST_RATIO = 4;

/**
 * Makes a filter for a real stream. It has no delay, and spreads its work evenly over the blocks.
 *
 * @param kernel The impulse response: any real array of one axis.
 * @param options The length of a block, the precision and the backend.
 * @example
 * const echo = createConvolver([1, 0, 0.5]);
 * echo.process(Float32Array.of(1, 0, 0, 0)); // 1, 0, 0.5, 0
 */
export function createConvolver(
  kernel: ArrayInput,
  options: ConvolverOptions & { precision: 'f64' },
): Convolver<Float64Array>;
export function createConvolver(kernel: ArrayInput, options?: ConvolverOptions): Convolver;
export function createConvolver(kernel: ArrayInput, options: ConvolverOptions = {}): Convolver<HostArray> {
  const taps = readCoefficients('kernel', kernel);
  checkKeys('options', options, ['blockSize', ...STREAM_KEYS]);
  const { blockSize = 128 } = options;
  checkInteger('blockSize', blockSize, 1);
  return new StreamPlans('convolver', options).build((plans) => new PartitionedConvolver(taps, blockSize, plans));
}

/**
 * The lengths of the long partitions in blocks, shortest first, for a kernel of so many blocks. The longest is about
 * the square root of the kernel's. One of its transforms then costs about as much as one block's share of its products,
 * so longer partitions would make the slowest block slower.
 */
function ratiosFor(blocks: number): number[] {
  const ratios: number[] = [];
  const longest = blocks < FEWEST_TO_SPLIT ? 1 : 2 ** Math.round(Math.log2(blocks) / 2);
  for (let ratio = longest; ratio >= LEAST_RATIO; ratio /= GROWTH) ratios.unshift(ratio);
  return ratios;
}

/**
 * Splits the kernel into a head, whose partitions are one block long and have no delay, and levels of ever longer
 * partitions. A level's results come two of its partitions late, so it takes the taps from that far into the kernel.
 */
class PartitionedConvolver extends PlannedStream implements Convolver<HostArray> {
  readonly backend: string;
  private readonly head: Partitions;
  private readonly levels: readonly LongPartitions[];

  constructor(taps: Float64Array, blockSize: number, plans: StreamPlans) {
    super(plans);
    const ratios = ratiosFor(Math.ceil(taps.length / blockSize));
    const starts = [...ratios.map((ratio) => 2 * ratio * blockSize), taps.length];
    this.head = new Partitions(taps.subarray(0, starts[0]), blockSize, plans);
    this.backend = this.head.plan.backend;
    this.levels = ratios.map(
      (ratio, level) =>
        new LongPartitions(taps.subarray(starts[level], starts[level + 1]), ratio * blockSize, ratio, plans),
    );

    const [input, output] = [warmUpSignal(plans.storage, blockSize), allocate(plans.storage, blockSize)];
    // A block multiplies each tap of the head once, and each later tap once in as many blocks as its partition spans.
    const work = ratios.reduce((total, ratio, level) => total + (starts[level + 1] - starts[level]) / ratio, starts[0]);
    const blocks = Math.max(ratios.at(-1) ?? 1, warmUpBlocks(this.backend, work + 2 * blockSize));
    for (let left = blocks; left > 0; left--) {
      // Part of a block is copied by other code than a whole one.
      if (left % 8 === 0) {
        this.process(input.subarray(0, 1), output.subarray(0, 1));
        this.process(input.subarray(1), output.subarray(1));
      } else this.process(input, output);
    }
    // This also writes to every page of the levels' past spectra.
    this.reset();
  }

  process(input: HostArray, output?: HostArray): HostArray {
    const { head, levels, plans } = this;
    const { storage } = plans;
    plans.checkLive();
    if (typedArrayName(input) !== storage || isDetached(input)) throw invalid('input', `a ${storage}`, input);
    const to = output ?? allocate(storage, input.length);
    if (typedArrayName(to) !== storage || to.length !== input.length || isDetached(to)) {
      throw invalid('output', `${storage}(${input.length})`, to);
    }
    if (to.byteOffset > input.byteOffset && sharesMemory(input, to)) {
      throw new FFTError(
        'INVALID_ARGUMENT',
        'output starts inside input; pass one array as both, or two that are apart',
      );
    }

    for (let done = 0; done < input.length; ) {
      const start = head.filled;
      const count = Math.min(input.length - done, head.block - start);
      // Every level takes its samples before any result is written, since the output may be the input.
      head.append(input, done, count);
      for (let level = 0; level < levels.length; level++) levels[level].append(input, done, count);
      head.run();
      copyValues(head.results, start, to, done, count);
      for (let level = 0; level < levels.length; level++) levels[level].addResults(to, done, count);
      if (head.filled === head.block) head.advance();
      done += count;
    }
    return to;
  }

  reset(): void {
    this.plans.checkLive();
    this.head.reset();
    for (const level of this.levels) level.reset();
  }
}

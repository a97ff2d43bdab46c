import type { HostArray, ResidentBuffer } from '@omnifft/core';
import { roundUp } from '@omnifft/core/backend';
import { channelizeProblem, checkInteger, checkKeys, depthOf } from '@omnifft/core/internal';
import { readCoefficients } from '../arrays/real.js';
import { allocate, dtypeOf } from '../arrays/storage.js';
import type { ArrayInput, NDArray } from '../arrays/types.js';
import { copySamples, type FrameStream, framesResult, isComplexBlock, outputFor, readSamples } from './blocks.js';
import { copyValues } from './copies.js';
import {
  type Buffers,
  PlannedStream,
  STREAM_KEYS,
  type StreamOptions,
  type StreamPlan,
  StreamPlans,
} from './stream-plan.js';
import { warmUpBlocks, warmUpSignal } from './warm-up.js';

export interface ChannelizerOptions extends StreamOptions {
  readonly channels: number;
  /** The low-pass prototype filter, as for `channelize`. */
  readonly taps?: ArrayInput;
}

/** `channelize` for a stream. Its frames are the same to the last bit however the stream is cut into blocks. */
export interface Channelizer extends FrameStream {}

/**
 * The products in one run of the plan. They are enough to repay the cost of a call, and few enough that repeating the
 * run for each short block is cheap.
 */
const PRODUCTS_IN_A_RUN = 4096;
/** Even with a long filter, a run covers a block of an AudioWorklet, so that its vectors are full. */
const FEWEST_SAMPLES_IN_A_RUN = 128;

/**
 * Makes a polyphase filter bank for a stream.
 *
 * @param options The number of channels and their filter, the precision and the backend.
 * @example
 * const bank = createChannelizer({ channels: 16 });
 * bank.process(new Float32Array(128)).shape; // [8, 16]
 */
export function createChannelizer(options: ChannelizerOptions): Channelizer {
  checkKeys('options', options, ['channels', 'taps', ...STREAM_KEYS]);
  const taps = options.taps === undefined ? undefined : readCoefficients('taps', options.taps);
  return new StreamPlans('channelizer', options).build((plans) => new StreamChannelizer(options.channels, taps, plans));
}

/**
 * Runs start at fixed positions in the stream, so each frame is computed by the same arithmetic however the blocks are
 * cut. A run that was only partly filled is repeated when more samples arrive.
 */
class StreamChannelizer extends PlannedStream implements Channelizer {
  readonly backend: string;
  private readonly plan: StreamPlan<ResidentBuffer>;
  private readonly buffers: Buffers<ResidentBuffer>;
  /** The number of new samples in one run. */
  private readonly length: number;
  /** The number of earlier samples that are kept in front of the new ones. */
  private readonly history: number;
  private filled = 0;

  constructor(
    private readonly channels: number,
    taps: Float64Array | undefined,
    plans: StreamPlans,
  ) {
    super(plans);
    const { precision, storage } = plans;
    const depth = depthOf(channels, taps);
    const length = roundUp(Math.max(FEWEST_SAMPLES_IN_A_RUN, Math.ceil(PRODUCTS_IN_A_RUN / depth)), channels);
    this.length = length;
    this.history = depth * channels;
    const spec = { kind: 'channelize', shape: [this.history + length], channels, taps, precision } as const;
    this.plan = plans.add(channelizeProblem(spec, depth), depth * length);
    this.buffers = this.plan.buffers();
    this.backend = this.plan.backend;

    // Blocks of both kinds, each half a run long, take every path through `process`.
    const count = Math.ceil(length / 2);
    const real = warmUpSignal(storage, count);
    const complex = { data: warmUpSignal(storage, 2 * count), shape: [count], dtype: dtypeOf(storage, true) };
    const output = allocate(storage, this.outputLength(count)) as Float32Array;
    for (let left = warmUpBlocks(this.backend, depth * length); left > 0; left -= 2) {
      this.process(real, output);
      this.process(complex, output);
    }
    this.reset();
  }

  process(block: ArrayInput, output: Float32Array | Float64Array): number;
  process(block: ArrayInput): NDArray;
  process(block: ArrayInput, output?: HostArray): NDArray | number {
    const { buffers, channels, history, length, plan, plans } = this;
    plans.checkLive();
    const samples = readSamples(block, plans.storage);
    const width = isComplexBlock(block) ? 2 : 1;
    const total = samples.length / width;
    const frames = this.framesIn(this.filled + total) - this.framesIn(this.filled);
    const to = outputFor(output, plans.storage, 2 * frames * channels, samples);

    for (let taken = 0, given = 0; taken < total; ) {
      const count = Math.min(total - taken, length - this.filled);
      copySamples(samples, taken, width, buffers.input.view, history + this.filled, 2, count);
      const first = 2 * channels * this.framesIn(this.filled);
      const end = 2 * channels * this.framesIn(this.filled + count);
      if (end > first) plan.runSync(buffers.input, buffers.output);
      copyValues(buffers.output.view, first, to, given, end - first);
      taken += count;
      given += end - first;
      this.filled = (this.filled + count) % length;
      if (this.filled === 0) buffers.input.view.copyWithin(0, 2 * length);
    }
    return framesResult(output, to, frames, channels);
  }

  outputLength(samples: number): number {
    return 2 * this.channels * this.framesIn(checkInteger('samples', samples, 0));
  }

  reset(): void {
    this.plans.checkLive();
    this.buffers.input.view.fill(0);
    this.filled = 0;
  }

  private framesIn(samples: number): number {
    return Math.ceil(samples / this.channels);
  }
}

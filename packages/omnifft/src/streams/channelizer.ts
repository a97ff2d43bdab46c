import { type Backend, FFTError, type HostArray, type ResidentBuffer } from '@omnifft/core';
import { invalid, roundUp } from '@omnifft/core/backend';
import { channelizeProblem, checkChoice, checkKeys, depthOf, hostArrayName, isDetached } from '@omnifft/core/internal';
import { pack } from '../arrays/pack.js';
import { readCoefficients } from '../arrays/real.js';
import { readSource } from '../arrays/source.js';
import { allocate, dtypeOf } from '../arrays/storage.js';
import type { ArrayInput, NDArray, Storage } from '../arrays/types.js';
import { type StreamPlan, streamPlan } from './stream-plan.js';

export interface ChannelizerOptions {
  readonly channels: number;
  /** The low-pass prototype filter, as for `channelize`. */
  readonly taps?: ArrayInput;
  /** Default: 'f32'. */
  readonly precision?: 'f32' | 'f64';
  /** A synchronous backend's name or object. Default: 'auto'. */
  readonly backend?: string | Backend;
}

/** `channelize` for a stream. Its frames are the same to the last bit however the stream is cut into blocks. */
export interface Channelizer extends Disposable {
  readonly backend: string;
  /** Takes real or complex samples, and gives the frames that they complete: shape [frames, channels], maybe none. */
  process(block: ArrayInput): NDArray;
  /** Forgets the samples so far. */
  reset(): void;
  dispose(): void;
}

/**
 * The number of samples that one run of the plan covers. It is large enough to repay the cost of a call, and small
 * enough that repeating the run for each short block is cheap.
 */
const SAMPLES_IN_A_RUN = 4096;

export function createChannelizer(options: ChannelizerOptions): Channelizer {
  return new StreamChannelizer(options);
}

/**
 * Runs start at fixed positions in the stream, so each frame is computed by the same arithmetic however the blocks are
 * cut. A run that was only partly filled is repeated when more samples arrive.
 */
class StreamChannelizer implements Channelizer {
  readonly backend: string;
  private readonly plan: StreamPlan<ResidentBuffer>;
  private readonly storage: Storage;
  private readonly channels: number;
  /** The number of new samples in one run. */
  private readonly length: number;
  /** The number of earlier samples that are kept in front of the new ones. */
  private readonly history: number;
  private filled = 0;
  private isDisposed = false;

  constructor(options: ChannelizerOptions) {
    checkKeys('options', options, ['channels', 'taps', 'precision', 'backend']);
    const { channels, precision = 'f32', backend } = options;
    const taps = options.taps === undefined ? undefined : readCoefficients('taps', options.taps);
    const depth = depthOf(channels, taps);
    this.storage = hostArrayName({ kind: checkChoice('precision', precision, ['f32', 'f64']) });
    this.channels = channels;
    this.length = roundUp(SAMPLES_IN_A_RUN, channels);
    this.history = depth * channels;
    const spec = { kind: 'channelize', shape: [this.history + this.length], channels, taps, precision } as const;
    this.plan = streamPlan(channelizeProblem(spec, depth), backend);
    this.backend = this.plan.backend;
  }

  process(block: ArrayInput): NDArray {
    const { input, output } = this.buffers();
    const { channels, history, length, storage } = this;
    const samples = this.samplesOf(block);
    const framesOf = (filled: number): number => Math.ceil(filled / channels);
    const frames = framesOf(this.filled + samples.length / 2) - framesOf(this.filled);
    const data = allocate(storage, 2 * frames * channels);

    for (let taken = 0, given = 0; taken < samples.length; ) {
      const count = Math.min((samples.length - taken) / 2, length - this.filled);
      input.view.set(samples.subarray(taken, taken + 2 * count), 2 * (history + this.filled));
      const [from, to] = [this.filled, this.filled + count].map((filled) => 2 * channels * framesOf(filled));
      if (to > from) this.plan.runSync(input, output);
      data.set(output.view.subarray(from, to), given);
      taken += 2 * count;
      given += to - from;
      this.filled = (this.filled + count) % length;
      if (this.filled === 0) input.view.copyWithin(0, 2 * length);
    }
    return { data, shape: [frames, channels], dtype: dtypeOf(storage, true) };
  }

  reset(): void {
    this.buffers().input.view.fill(0);
    this.filled = 0;
  }

  dispose(): void {
    this.isDisposed = true;
    this.plan.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  private buffers(): ReturnType<StreamPlan<ResidentBuffer>['buffers']> {
    if (this.isDisposed) throw new FFTError('DISPOSED', 'this channelizer has been disposed; make a new one');
    return this.plan.buffers();
  }

  /**
   * A block's samples as interleaved complex values. A stream may deliver an empty block, which `readSource` would
   * refuse, so that case is handled first.
   */
  private samplesOf(block: ArrayInput): HostArray {
    const values = (block as Partial<NDArray> | null)?.data ?? block;
    if (typeof values === 'object' && (values as ArrayLike<unknown> | null)?.length === 0 && !isDetached(values))
      return allocate(this.storage, 0);
    const source = readSource('block', block);
    if (source.shape.length > 1) throw invalid('the shape of block', 'one length', source.shape);
    return pack(source, { shape: source.shape, storage: this.storage, isComplex: true });
  }
}

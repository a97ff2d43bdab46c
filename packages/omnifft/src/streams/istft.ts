import type { HostArray, ResidentBuffer } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import {
  binCount,
  checkInteger,
  checkKeys,
  FRAMING_KEYS,
  fillEndFactors,
  type InverseShortTime,
  inverseShortTimeOf,
  overlapAddProblem,
  signalLength,
} from '@omnifft/core/internal';
import { allocate, dtypeOf } from '../arrays/storage.js';
import type { ArrayInput, NDArray } from '../arrays/types.js';
import { framingFields } from '../calls/framing.js';
import { outputFor, readSpectra } from './blocks.js';
import { copyValues, scaleSamples } from './copies.js';
import type { STFTStreamOptions } from './stft.js';
import { PlannedStream, STREAM_KEYS, type StreamPlan, StreamPlans } from './stream-plan.js';
import { FRAMES_IN_A_WARM_UP, warmUpBlocks, warmUpSignal } from './warm-up.js';

export interface ISTFTStreamOptions extends STFTStreamOptions {
  /** The length of each signal, if it is known beforehand. Otherwise `flush` can be told it. */
  readonly length?: number;
}

/** `istft` for a stream. Its samples are the same to the last bit however many frames come at a time. */
export interface ISTFTStream extends Disposable {
  readonly backend: string;
  /** The number of complex values in a frame. */
  readonly bins: number;
  /**
   * Writes the samples to `output`, returns their number, and allocates nothing. If `frames` is given, only so many
   * frames are read from the start of `spectra`.
   */
  process(spectra: ArrayInput, output: Float32Array | Float64Array, frames?: number): number;
  /**
   * Takes any number of frames, and gives the samples that no later frame can change, maybe none. `spectra` has shape
   * [frames, bins], or is a typed array of interleaved values in the stream's precision.
   */
  process(spectra: ArrayInput): NDArray;
  /** Writes the last samples to `output`, and returns their number. */
  flush(output: Float32Array | Float64Array, length?: number): number;
  /** Ends the signal, and gives the rest of its `length` samples. The next frame starts a new signal. */
  flush(output?: undefined, length?: number): NDArray;
  /** The length of an `output` that is long enough for so many frames at a time, and for `flush`. */
  outputLength(frames: number): number;
  /** Forgets the frames so far. */
  reset(): void;
  dispose(): void;
}

/**
 * Makes the inverse of `createStft`. The samples of `process` and then `flush` are those of `istft`.
 *
 * @param options The framing, as for `istft`, the precision and the backend. Here `nFft` is not taken from the frames,
 * so it has the same default as in `stft`.
 * @example
 * // Without padEnd, the last samples may lie under only the faint edge of one window, or under none.
 * const framing = { nFft: 512, padEnd: true };
 * const [analysis, synthesis] = [createStft(framing), createIstft(framing)];
 * const samples = synthesis.process(analysis.process(new Float32Array(1000)));
 */
export function createIstft(options: ISTFTStreamOptions = {}): ISTFTStream {
  checkKeys('options', options, [...FRAMING_KEYS, 'length', ...STREAM_KEYS]);
  return new StreamPlans('istft stream', options).build((plans) => new StreamSynthesis(options, plans));
}

interface Operands {
  readonly spectrum: ResidentBuffer;
  /** The overlapped frames so far, from the start of the latest. */
  total: ResidentBuffer;
}

/** Adds each frame to those before it. Positions count from the start of a frame, which is at first the signal's first. */
class StreamSynthesis extends PlannedStream implements ISTFTStream {
  readonly backend: string;
  readonly bins: number;
  private readonly framing: InverseShortTime;
  private readonly length: number | undefined;
  private readonly plan: StreamPlan<Operands, ResidentBuffer>;
  private readonly operands: Operands;
  /** The total before the latest frame was added. The two change places with each frame. */
  private formerTotal: ResidentBuffer;
  /** The scalars in a sample. */
  private readonly width: number;
  /** What makes up for the missing frames before the first, and after the last. */
  private readonly startFactors: Float64Array;
  private readonly endFactors: Float64Array;
  /** The frames before the one that positions count from, and those since. */
  private framesPassed = 0;
  private framesTaken = 0;
  /** The position of the next sample to give. */
  private position = 0;

  constructor(options: ISTFTStreamOptions, plans: StreamPlans) {
    super(plans);
    const framing = inverseShortTimeOf(framingFields(options));
    const { nFft, frameLength, hop, complex } = framing;
    const length = options.length === undefined ? undefined : checkInteger('length', options.length, 1);
    this.plan = plans.add(overlapAddProblem(framing, plans.precision), nFft);
    const { input, output } = this.plan.buffers();
    this.backend = this.plan.backend;
    this.bins = binCount(framing);
    this.framing = framing;
    this.operands = { ...input };
    this.formerTotal = output;
    this.width = complex ? 2 : 1;
    this.startFactors = new Float64Array(frameLength - hop);
    this.endFactors = new Float64Array(frameLength - hop);
    fillEndFactors(framing, frameLength, 0, this.startFactors);
    // The warm-up's signals have lengths of their own.
    this.length = undefined;
    this.warmUp();
    this.length = length;
  }

  process(spectra: ArrayInput, output: Float32Array | Float64Array, frames?: number): number;
  process(spectra: ArrayInput): NDArray;
  process(spectra: ArrayInput, output?: HostArray, frames?: number): NDArray | number {
    const { plans, bins, operands } = this;
    plans.checkLive();
    const values = readSpectra(spectra, plans.storage, bins);
    const count = this.framesIn(values, frames);
    const first = this.position;
    const samples = Math.max(0, this.settledEnd(this.framesTaken + count) - first);
    const to = outputFor(output, plans.storage, this.width * samples, values);

    for (let frame = 0; frame < count; frame++) {
      // The run overwrites the former total, so any samples that were held back in it are given first.
      const end = this.settledEnd(this.framesTaken + 1);
      this.give(Math.min(end, (this.framesTaken - 1) * this.framing.hop), to, first);
      copyValues(values, 2 * bins * frame, operands.spectrum.view, 0, 2 * bins);
      const total = this.formerTotal;
      this.plan.runSync(operands, total);
      this.formerTotal = operands.total;
      operands.total = total;
      this.framesTaken++;
      this.give(end, to, first);
    }
    this.moveOrigin();
    return this.result(output, to, samples);
  }

  flush(output: Float32Array | Float64Array, length?: number): number;
  flush(output?: undefined, length?: number): NDArray;
  flush(output?: HostArray, length = this.length): NDArray | number {
    const { plans, framing, framesTaken, width, position } = this;
    const { frameLength, hop, lead } = framing;
    plans.checkLive();
    const given = this.framesPassed * hop + position - lead;
    if (length !== undefined && checkInteger('length', length) < given) {
      throw invalid('length', `at least the ${given} samples that have been given`, length);
    }
    // The samples beyond the option's length have been dropped.
    if (length !== undefined && length > (this.length ?? length)) {
      throw invalid('length', `at most the ${this.length} that the stream was made with`, length);
    }
    const covered = framesTaken > 0 ? signalLength(framing, framesTaken) : 0;
    const end = length === undefined ? lead + covered : position + length - given;
    const to = outputFor(output, plans.storage, width * (end - position)).fill(0, 0, width * (end - position));

    const lastHop = framesTaken * hop;
    const coveredEnd = Math.min(end, lastHop + frameLength - hop);
    this.give(coveredEnd, to, position);
    fillEndFactors(framing, framesTaken, lastHop, this.endFactors);
    const from = Math.max(position, lastHop);
    scaleSamples(this.endFactors, from - lastHop, to, width * (from - position), coveredEnd - from, width);
    this.reset();
    return this.result(output, to, end - position);
  }

  outputLength(frames: number): number {
    const { frameLength, hop } = this.framing;
    return this.width * (Math.max(checkInteger('frames', frames, 0) * hop, frameLength) + hop);
  }

  reset(): void {
    this.plans.checkLive();
    this.operands.total.view.fill(0);
    this.framesPassed = 0;
    this.framesTaken = 0;
    this.position = this.framing.lead;
  }

  /** Keeps positions small, for the reason that `createStft` does, but past the samples that `startFactors` scale. */
  private moveOrigin(): void {
    const { frameLength, hop } = this.framing;
    const frames = Math.max(0, Math.floor((this.position - frameLength) / hop) - 1);
    this.framesPassed += frames;
    this.framesTaken -= frames;
    this.position -= frames * hop;
  }

  private framesIn(values: HostArray, frames: number | undefined): number {
    const held = values.length / (2 * this.bins);
    if (frames === undefined) {
      if (Number.isInteger(held)) return held;
      throw invalid('spectra', `whole frames of ${this.bins} interleaved bins`, values);
    }
    if (checkInteger('frames', frames, 0) <= held) return frames;
    throw invalid('frames', `at most the ${Math.floor(held)} that spectra holds`, frames);
  }

  /**
   * The end of the samples that can be given after so many frames. They must lie before the next frame, and within the
   * shortest signal that has so many frames, since the signal may end here.
   */
  private settledEnd(frames: number): number {
    const { framing } = this;
    const covered = signalLength(framing, frames);
    // The zeros of `padEnd` are less than a hop, unless they fill out the only frame.
    const unpadded = frames > 1 ? covered - framing.hop + 1 : 1;
    const { length } = this;
    const shortest =
      length === undefined ? (framing.padEnd ? unpadded : covered) : length - this.framesPassed * framing.hop;
    return Math.min(frames * framing.hop, framing.lead + shortest);
  }

  /** Gives the samples up to position `end`, where `to` begins at position `first`. */
  private give(end: number, to: HostArray, first: number): void {
    const { position, width, framesTaken, startFactors } = this;
    if (end <= position) return;
    const { hop } = this.framing;
    const latest = (framesTaken - 1) * hop;
    const split = Math.min(end, Math.max(position, latest));
    const start = width * (position - first);
    copyValues(this.formerTotal.view, width * (position - latest + hop), to, start, width * (split - position));
    copyValues(this.operands.total.view, width * (split - latest), to, width * (split - first), width * (end - split));
    const scaled = Math.min(end, startFactors.length, latest + hop) - position;
    if (scaled > 0) scaleSamples(startFactors, position, to, start, scaled, width);
    this.position = end;
  }

  private result(output: HostArray | undefined, data: HostArray, samples: number): NDArray | number {
    if (output !== undefined) return samples;
    return { data, shape: [samples], dtype: dtypeOf(this.plans.storage, this.framing.complex) };
  }

  private warmUp(): void {
    const spectrum = warmUpSignal(this.plans.storage, 2 * this.bins);
    const output = allocate(this.plans.storage, this.outputLength(1)) as Float32Array;
    // With a tiny hop, the factors of a flush would take longer than the whole warm-up has time for.
    const flushes = this.framing.frameLength <= 2 * FRAMES_IN_A_WARM_UP * this.framing.hop;
    this.reset();
    for (let left = warmUpBlocks(this.backend, this.framing.nFft); left > 0; left -= FRAMES_IN_A_WARM_UP) {
      for (let more = Math.min(left, FRAMES_IN_A_WARM_UP); more > 0; more--) this.process(spectrum, output, 1);
      if (flushes) this.flush(output);
      else this.reset();
    }
  }
}

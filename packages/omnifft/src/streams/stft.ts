import type { HostArray, ResidentBuffer } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import {
  binCount,
  checkInteger,
  checkKeys,
  FRAMING_KEYS,
  type Framing,
  frameCount,
  framingOf,
  repeatedSample,
  stftProblem,
} from '@omnifft/core/internal';
import { allocate } from '../arrays/storage.js';
import type { ArrayInput, NDArray } from '../arrays/types.js';
import { type FramingOptions, framingFields } from '../calls/framing.js';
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
import { FRAMES_IN_A_WARM_UP, warmUpBlocks, warmUpSignal } from './warm-up.js';

export interface STFTStreamOptions extends FramingOptions, StreamOptions {}

/** `stft` for a stream. Its frames are the same to the last bit however the stream is cut into blocks. */
export interface STFTStream extends FrameStream {
  /** The number of complex values in a frame. */
  readonly bins: number;
  /** Writes the last frames to `output`, and returns their number. Any `outputLength` is enough for them. */
  flush(output: Float32Array | Float64Array): number;
  /** Ends the signal, and gives the frames that reach into its padding. The next block starts a new signal. */
  flush(): NDArray;
}

/**
 * Makes a short-time Fourier transform for a stream. The frames of `process` and then `flush` are those of `stft`.
 *
 * @param options The framing, as for `stft`, the precision and the backend. A complex signal needs `complex: true`.
 * @example
 * const analysis = createStft({ nFft: 512, hop: 128 });
 * const spectra = new Float32Array(analysis.outputLength(128));
 * const frames = analysis.process(new Float32Array(128), spectra);
 */
export function createStft(options: STFTStreamOptions = {}): STFTStream {
  checkKeys('options', options, [...FRAMING_KEYS, ...STREAM_KEYS]);
  return new StreamPlans('stft stream', options).build((plans) => new StreamAnalysis(options, plans));
}

/** Keeps the latest samples in a ring, and transforms each frame by itself as soon as its last sample has come. */
class StreamAnalysis extends PlannedStream implements STFTStream {
  readonly backend: string;
  readonly bins: number;
  private readonly framing: Framing;
  private readonly plan: StreamPlan<ResidentBuffer>;
  private readonly buffers: Buffers<ResidentBuffer>;
  /** The scalars in a sample. */
  private readonly width: number;
  /** No frame is ready before so many samples have come. A reflection can need one more than the first frame holds. */
  private readonly fewestSamples: number;
  private readonly ring: HostArray;
  /** The samples that the ring holds. */
  private readonly capacity: number;
  /** Where in the ring the next sample goes. */
  private cursor = 0;
  /** These count from an origin that `moveOrigin` keeps near the latest frame. */
  private samplesTaken = 0;
  private framesGiven = 0;

  constructor(options: FramingOptions, plans: StreamPlans) {
    super(plans);
    const fields = framingFields(options);
    const framing = framingOf(fields);
    const { nFft, frameLength, lead, padMode, complex } = framing;
    const oneFrame = { ...fields, shape: [frameLength], center: false, precision: plans.precision };
    this.plan = plans.add(stftProblem({ kind: 'stft', ...oneFrame }), nFft);
    this.buffers = this.plan.buffers();
    this.backend = this.plan.backend;
    this.bins = binCount(framing);
    this.framing = framing;
    this.width = complex ? 2 : 1;
    this.fewestSamples = padMode === 'reflect' ? lead + 1 : 1;
    this.capacity = frameLength + 1;
    this.ring = allocate(plans.storage, this.width * this.capacity).fill(0);
    this.warmUp();
  }

  process(block: ArrayInput, output: Float32Array | Float64Array): number;
  process(block: ArrayInput): NDArray;
  process(block: ArrayInput, output?: HostArray): NDArray | number {
    const { plans, bins, capacity } = this;
    plans.checkLive();
    const samples = readSamples(block, plans.storage);
    const width = isComplexBlock(block) ? 2 : 1;
    if (width > this.width) {
      throw invalid('block.dtype', 'real, unless the stream is made with complex: true', (block as NDArray).dtype);
    }
    const total = samples.length / width;
    const first = this.framesGiven;
    const frames = this.framesReady(this.samplesTaken + total) - first;
    const to = outputFor(output, plans.storage, 2 * bins * frames, samples);

    for (let taken = 0; taken < total; ) {
      const count = Math.min(total - taken, capacity - this.cursor, this.samplesForNextFrame() - this.samplesTaken);
      copySamples(samples, taken, width, this.ring, this.cursor, this.width, count);
      this.cursor = (this.cursor + count) % capacity;
      this.samplesTaken += count;
      taken += count;
      while (this.samplesTaken >= this.samplesForNextFrame()) this.giveFrame(to, this.framesGiven - first);
    }
    this.moveOrigin();
    return framesResult(output, to, frames, bins);
  }

  flush(output: Float32Array | Float64Array): number;
  flush(): NDArray;
  flush(output?: HostArray): NDArray | number {
    const { plans, bins, framing, samplesTaken } = this;
    plans.checkLive();
    const hasFrames = samplesTaken > 0 && (framing.padEnd || samplesTaken + 2 * framing.lead >= framing.frameLength);
    const frames = hasFrames ? frameCount(framing, samplesTaken) - this.framesGiven : 0;
    const to = outputFor(output, plans.storage, 2 * bins * frames);
    for (let row = 0; row < frames; row++) this.giveFrame(to, row);
    this.reset();
    return framesResult(output, to, frames, bins);
  }

  outputLength(samples: number): number {
    const { hop, lead } = this.framing;
    return 2 * this.bins * (Math.ceil(Math.max(checkInteger('samples', samples, 0), lead) / hop) + 1);
  }

  reset(): void {
    this.plans.checkLive();
    this.cursor = 0;
    this.samplesTaken = 0;
    this.framesGiven = 0;
  }

  /**
   * Stops counting the frames from so long ago that no padding depends on them. After some hours of audio the counts
   * would otherwise outgrow an engine's small integers, and it would put them on the heap.
   */
  private moveOrigin(): void {
    const { frameLength, hop } = this.framing;
    const frames = Math.max(0, this.framesGiven - Math.ceil(frameLength / hop) - 1);
    this.framesGiven -= frames;
    this.samplesTaken -= frames * hop;
  }

  /** The number of frames that do not depend on what follows so many samples. */
  private framesReady(samples: number): number {
    const { frameLength, hop, lead } = this.framing;
    return samples < this.fewestSamples ? 0 : Math.max(0, Math.floor((samples + lead - frameLength) / hop) + 1);
  }

  private samplesForNextFrame(): number {
    const { frameLength, hop, lead } = this.framing;
    return Math.max(this.fewestSamples, this.framesGiven * hop + frameLength - lead);
  }

  /** Transforms the next frame into a row of `to`. What lies beyond the samples so far is taken to be padding. */
  private giveFrame(to: HostArray, row: number): void {
    const { framing, plan, width, samplesTaken } = this;
    const { input, output } = this.buffers;
    const frame = input.view;
    const start = this.framesGiven * framing.hop - framing.lead;
    const end = start + framing.frameLength;
    if (start < 0 || end > samplesTaken) {
      frame.fill(0);
      if (framing.padMode !== 'constant') {
        this.repeatSamples(start, Math.min(0, end), frame, start);
        this.repeatSamples(Math.max(start, samplesTaken), Math.min(end, samplesTaken + framing.lead), frame, start);
      }
    }
    for (let position = Math.max(0, start); position < Math.min(end, samplesTaken); ) {
      const place = this.placeOf(position);
      const count = Math.min(end - position, samplesTaken - position, this.capacity - place);
      copyValues(this.ring, width * place, frame, width * (position - start), width * count);
      position += count;
    }
    plan.runSync(input, output);
    copyValues(output.view, 0, to, row * output.length, output.length);
    this.framesGiven++;
  }

  /** Fills the positions of the padding from `first` up to `end`, in a frame that begins at position `start`. */
  private repeatSamples(first: number, end: number, frame: HostArray, start: number): void {
    const { framing, width, samplesTaken } = this;
    for (let position = first; position < end; position++) {
      const place = this.placeOf(repeatedSample(framing, samplesTaken, position));
      copyValues(this.ring, width * place, frame, width * (position - start), width);
    }
  }

  /** Where in the ring a recent sample of the signal is. */
  private placeOf(position: number): number {
    return (this.cursor + this.capacity - (this.samplesTaken - position)) % this.capacity;
  }

  private warmUp(): void {
    const { nFft, frameLength, hop, lead } = this.framing;
    const { storage } = this.plans;
    const opening = warmUpSignal(storage, frameLength - lead + 1);
    const block = warmUpSignal(storage, Math.min(hop, frameLength));
    // With a tiny hop, a flush would give more frames than the whole warm-up has time for.
    const flushes = lead <= FRAMES_IN_A_WARM_UP * hop;
    const output = allocate(storage, Math.max(flushes ? this.outputLength(0) : 0, 4 * this.bins)) as Float32Array;
    for (let left = warmUpBlocks(this.backend, nFft); left > 0; left -= FRAMES_IN_A_WARM_UP) {
      this.process(opening, output);
      for (let more = Math.min(left, FRAMES_IN_A_WARM_UP); more > 0; more--) this.process(block, output);
      if (flushes) this.flush(output);
      else this.reset();
    }
  }
}

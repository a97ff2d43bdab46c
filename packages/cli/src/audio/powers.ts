import { FFTError, getWindow, type PlanSpec } from 'omnifft';
import type { PlanFlags } from '../flags.js';
import { planFor } from '../plan.js';
import type { OnProgress } from '../terminal.js';
import type { Excerpt } from './excerpt.js';
import { type MelBands, melSpecOf } from './mel.js';

/** How an excerpt is cut into windowed frames. */
export interface Frames {
  readonly nFft: number;
  readonly window: 'hann' | 'blackmanharris';
  readonly count: number;
  /** If present, a frame's powers are those of these bands, and not of its bins. */
  readonly mel?: MelBands;
  /**
   * Where a frame begins, in samples from the excerpt's start. A later frame never begins earlier. A frame may reach
   * outside the excerpt, and is filled with zeros there.
   */
  startOf(frame: number): number;
}

/** One frame of every channel is in memory at once. This limits the number of samples in those frames together. */
const MAX_FRAME_SAMPLES = 2 ** 26;

/**
 * Gives `visit` each frame's power in each bin or band, as a mean over the channels, so that opposite phases do not cancel.
 * A sine at full scale has power 1, as has a constant at full scale. Resolves to the backend's name.
 */
export async function forEachPower(
  excerpt: Excerpt,
  frames: Frames,
  flags: PlanFlags,
  onProgress: OnProgress,
  visit: (power: Float64Array, frame: number) => void,
): Promise<string> {
  const { nFft, window: name, count, mel, startOf } = frames;
  const { length: channels } = excerpt.channels;
  if (channels * nFft > MAX_FRAME_SAMPLES) {
    throw new FFTError(
      'TOO_LARGE',
      `${channels} frames of ${nFft} samples are too many; pass --channel or a smaller --n-fft`,
    );
  }
  const window = getWindow(name, nFft).data as Float64Array;
  const spec = mel ? melSpecOf(mel, window, excerpt.wav.header.sampleRate) : spectrogramSpecOf(window);
  const slidingFrame = new SlidingFrame(excerpt, nFft);
  const [ofChannel, power] = [new Float32Array(widthOf(frames)), new Float64Array(widthOf(frames))];
  const transform = await planFor(spec, flags, { kind: 'rfft', shape: [nFft] });
  try {
    for (let done = 0; done < count; done++) {
      power.fill(0);
      for (const samples of slidingFrame.moveTo(startOf(done))) {
        await transform.run(samples, ofChannel);
        for (let at = 0; at < power.length; at++) power[at] += ofChannel[at] / channels;
      }
      // The bins at 0 Hz and at half the sample rate have no mirror image to make up for.
      if (!mel) power[0] /= 4;
      if (!mel && nFft % 2 === 0) power[nFft / 2] /= 4;
      visit(power, done);
      onProgress({ done: done + 1, total: count });
    }
    return transform.backend;
  } finally {
    transform.dispose();
  }
}

/** The number of bins in the spectrum of a real frame. */
export const binsOf = (nFft: number): number => Math.floor(nFft / 2) + 1;
/** The number of powers in a frame. */
export const widthOf = ({ nFft, mel }: Frames): number => mel?.count ?? binsOf(nFft);
export const nearestPowerOfTwo = (value: number): number => 2 ** Math.round(Math.log2(value));

/** One frame. The window's sum of 2 makes up for the half of a sine's amplitude that lies at the negative frequency. */
function spectrogramSpecOf(window: Float64Array): Extract<PlanSpec, { kind: 'spectrogram' }> {
  const sum = window.reduce((total, value) => total + value);
  return {
    kind: 'spectrogram',
    shape: [window.length],
    center: false,
    window: window.map((value) => (2 * value) / sum),
  };
}

/**
 * Holds the current frame of each channel. When the frame moves forward, the samples that overlap are kept, so each
 * sample is decoded only once.
 */
class SlidingFrame {
  private readonly planes: Float32Array[];
  private start = -Infinity;

  constructor(
    private readonly excerpt: Excerpt,
    private readonly size: number,
  ) {
    this.planes = excerpt.channels.map(() => new Float32Array(size));
  }

  moveTo(start: number): readonly Float32Array[] {
    const { excerpt, planes, size } = this;
    const kept = Math.max(0, size - (start - this.start));
    for (const plane of planes) plane.copyWithin(0, size - kept).fill(0, kept);
    const [from, to] = [Math.max(0, start + kept), Math.min(excerpt.length, start + size)];
    excerpt.wav.read(excerpt.first + from, to - from, excerpt.channels, planes, from - start);
    this.start = start;
    return planes;
  }
}

import { FFTError, irfft, stft } from 'omnifft';
import type { PlanFlags } from '../flags.js';
import { planFor } from '../plan.js';
import type { OnProgress } from '../terminal.js';
import type { Excerpt } from './excerpt.js';

/** How an excerpt is cut into windowed frames. */
export interface Frames {
  readonly nFft: number;
  readonly window: 'hann' | 'blackmanharris';
  readonly count: number;
  /**
   * Where a frame begins, in samples from the excerpt's start. A later frame never begins earlier. A frame may reach
   * outside the excerpt, and is filled with zeros there.
   */
  startOf(frame: number): number;
}

/** One frame of every channel is in memory at once. This limits the number of samples in those frames together. */
const MAX_FRAME_SAMPLES = 2 ** 26;

/**
 * Gives `visit` each frame's power in each bin, as a mean over the channels, so that opposite phases do not cancel.
 * A sine at full scale has power 1, as has a constant at full scale. Resolves to the backend's name.
 */
export async function forEachPower(
  excerpt: Excerpt,
  { nFft, window: name, count, startOf }: Frames,
  flags: PlanFlags,
  onProgress: OnProgress,
  visit: (power: Float64Array, frame: number) => void,
): Promise<string> {
  const { length: channels } = excerpt.channels;
  if (channels * nFft > MAX_FRAME_SAMPLES) {
    throw new FFTError(
      'TOO_LARGE',
      `${channels} frames of ${nFft} samples are too many; pass --channel or a smaller --n-fft`,
    );
  }
  const window = await windowOf(name, nFft);
  const slidingFrame = new SlidingFrame(excerpt, nFft);
  const [frame, spectrum] = [new Float32Array(nFft), new Float32Array(2 * binsOf(nFft))];
  const power = new Float64Array(binsOf(nFft));
  const transform = await planFor({ kind: 'rfft', shape: [nFft] }, flags);
  try {
    for (let done = 0; done < count; done++) {
      power.fill(0);
      for (const samples of slidingFrame.moveTo(startOf(done))) {
        multiply(samples, window, frame);
        await transform.run(frame, spectrum);
        addPower(spectrum, 4 / channels, power);
      }
      // The weight of 4 makes up for the half of a sine's amplitude that lies at the negative frequency. The bins at 0
      // Hz and at half the sample rate have no such mirror image.
      power[0] /= 4;
      if (nFft % 2 === 0) power[nFft / 2] /= 4;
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
export const nearestPowerOfTwo = (value: number): number => 2 ** Math.round(Math.log2(value));

/**
 * The samples of one of the library's windows, scaled to a sum of 1. They are recovered by taking the STFT of a frame
 * of ones, which is the window's spectrum, and inverting it.
 */
async function windowOf(window: Frames['window'], nFft: number): Promise<Float32Array> {
  const spectrum = await stft(new Float64Array(nFft).fill(1), { nFft, window, center: false, backend: 'js' });
  const { data } = await irfft(spectrum, { n: nFft, backend: 'js' });
  return Float32Array.from(data, (value) => value / spectrum.data[0]);
}

function multiply(samples: Float32Array, window: Float32Array, frame: Float32Array): void {
  for (let at = 0; at < frame.length; at++) frame[at] = samples[at] * window[at];
}

function addPower(spectrum: Float32Array, weight: number, power: Float64Array): void {
  for (let bin = 0; bin < power.length; bin++) {
    const re = spectrum[2 * bin];
    const im = spectrum[2 * bin + 1];
    power[bin] += weight * (re * re + im * im);
  }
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

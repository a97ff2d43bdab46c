import { FFTError, irfft, stft } from 'omnifft';
import type { PlanFlags } from '../flags.js';
import { planFor } from '../plan.js';
import type { OnProgress } from '../terminal.js';
import type { Excerpt } from './excerpt.js';

export interface Frames {
  readonly nFft: number;
  readonly window: 'hann' | 'blackmanharris';
  readonly count: number;
  /** In samples from the excerpt's start. It never falls. What lies outside the excerpt is silence. */
  startOf(frame: number): number;
}

/** In the frames of all channels together. */
const MOST_SAMPLES = 2 ** 26;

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
  if (channels * nFft > MOST_SAMPLES) {
    throw new FFTError(
      'TOO_LARGE',
      `${channels} frames of ${nFft} samples are too many; pass --channel or a smaller --n-fft`,
    );
  }
  const window = await windowOf(name, nFft);
  const slider = new Slider(excerpt, nFft);
  const [frame, spectrum] = [new Float32Array(nFft), new Float32Array(2 * binsOf(nFft))];
  const power = new Float64Array(binsOf(nFft));
  const transform = await planFor({ kind: 'rfft', shape: [nFft] }, flags);
  try {
    for (let done = 0; done < count; done++) {
      power.fill(0);
      for (const samples of slider.moveTo(startOf(done))) {
        multiply(samples, window, frame);
        await transform.run(frame, spectrum);
        addPower(spectrum, 4 / channels, power);
      }
      // These two bins have no twin among the negative frequencies.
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

export const binsOf = (nFft: number): number => Math.floor(nFft / 2) + 1;
export const nearestPowerOfTwo = (value: number): number => 2 ** Math.round(Math.log2(value));

/** The library's window, with a sum of 1. It is what a frame of ones becomes. */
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

/** One frame of each channel, which moves forward and decodes each sample once. */
class Slider {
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

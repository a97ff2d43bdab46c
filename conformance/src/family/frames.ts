import type { ChannelizeSpec } from '@omnifft/core';
import { product } from '../definition.js';
import type { CaseContext } from '../harness/case-context.js';
import { type Group, type Scenario, verifyLinear } from '../harness/scenario.js';
import { divide } from '../oracle/double-double.js';
import { mapLines } from '../oracle/oracle.js';
import { addProduct, type WideArray, widen, wideZeros } from '../oracle/wide-array.js';
import { type Framed, Frames, randomWindow, realNoise } from './framing.js';
import { familyScenario, planFamilyProblem, scalarsOf } from './problem.js';

function shortTime(framed: Framed): Scenario[] {
  const { shape, nFft, hop, complex } = framed;
  const frames = new Frames(framed);
  const { rows, length, frameLength } = frames;
  const signal = { shape, real: !complex };
  const spectra = { shape: [...shape.with(-1, frames.count), frames.bins], real: false };

  const forward = (context: CaseContext, input: Float64Array, window: WideArray): WideArray =>
    frames.spectra(context, widen(input), window);
  const inverse = (context: CaseContext, input: Float64Array, window: WideArray): WideArray => {
    const kind = complex ? 'ifft' : 'irfft';
    const pieces = context.oracle.transform({ kind, shape: [rows * frames.count, nFft], axes: [1] }, input);
    const [sums, energy] = [wideZeros(rows * length), new Float64Array(rows * length)];
    frames.forEachSample('constant', (framedIndex, sample, tap) => {
      addProduct(sums, sample, pieces, framedIndex, window, tap);
      energy[sample] += window[4 * tap] ** 2;
    });
    for (let scalar = 0; scalar < 2 * energy.length; scalar++) {
      const divisor = energy[scalar >> 1];
      if (divisor > 0) sums.set(divide([sums[2 * scalar], sums[2 * scalar + 1]], divisor), 2 * scalar);
    }
    return sums;
  };

  return (hop <= frameLength ? (['stft', 'istft'] as const) : (['stft'] as const)).map((kind) => {
    const [input, output, definition] = kind === 'stft' ? [signal, spectra, forward] : [spectra, signal, inverse];
    const problem = { spec: { kind, ...framed }, input, output, transforms: 2, points: nFft };
    return familyScenario(problem, '', async (context) => {
      const window = randomWindow(context, frameLength);
      const subject = await planFamilyProblem(context, problem, {
        window: scalarsOf(window, { shape: [frameLength], real: true }),
      });
      return verifyLinear(context, subject, (values) => definition(context, values, widen(window)));
    });
  });
}

function filterBank(spec: ChannelizeSpec, tapCount: number): Scenario {
  const { shape, channels, realInput = false } = spec;
  const [rows, length] = [product(shape.slice(0, -1)), shape[shape.length - 1]];
  const frames = Math.ceil(length / channels);
  const output = { shape: [...shape.with(-1, frames), channels], real: false };
  const problem = {
    spec,
    input: { shape, real: realInput },
    output,
    transforms: 2,
    points: Math.max(tapCount, channels),
  };

  const definition = (context: CaseContext, signal: WideArray, taps: WideArray): WideArray => {
    // Each product is stored at index −tap mod M, where M is the number of channels, so that the forward DFT multiplies
    // it by exp(+2πi·k·tap/M) in channel k.
    const phases = wideZeros(rows * frames * channels);
    for (let frame = 0; frame < rows * frames; frame++) {
      const [start, now] = [Math.floor(frame / frames) * length, (frame % frames) * channels];
      for (let tap = 0; tap < tapCount && tap <= now; tap++) {
        const phase = (channels - (tap % channels)) % channels;
        addProduct(phases, frame * channels + phase, signal, start + now - tap, taps, tap);
      }
    }
    return mapLines(phases, [rows * frames, channels], 1, channels, (line) => context.oracle.forward(line));
  };
  return familyScenario(problem, `${tapCount} taps`, async (context) => {
    const taps = realNoise(context, tapCount);
    const subject = await planFamilyProblem(context, problem, {
      taps: scalarsOf(taps, { shape: [tapCount], real: true }),
    });
    return verifyLinear(context, subject, (signal) => definition(context, widen(signal), widen(taps)));
  });
}

const kind = 'channelize';

export const frames: Group = {
  name: 'frames',
  scenarios: () => [
    ...(
      [
        { shape: [1000], nFft: 64, hop: 16, center: true },
        { shape: [2, 1501], nFft: 400, hop: 160, center: true },
        { shape: [2, 3, 200], nFft: 45, hop: 11, center: false },
        { shape: [90], nFft: 8, hop: 8, center: false },
        { shape: [300], nFft: 16, hop: 40, center: true },
        { shape: [5], nFft: 32, hop: 8, center: true },
        { shape: [64], nFft: 64, hop: 16, center: false },
        { shape: [12], nFft: 1, hop: 1, center: true },
        { shape: [400], nFft: 101, hop: 50, center: true },
        { shape: [150], nFft: 100, hop: 1, center: true },
        { shape: [2, 20000], nFft: 256, hop: 64, center: true },
        { shape: [2, 700], nFft: 64, hop: 20, center: true, padMode: 'reflect', padEnd: true },
        { shape: [333], nFft: 45, hop: 11, center: true, padMode: 'edge' },
        { shape: [2, 4], nFft: 32, hop: 3, center: true, padMode: 'reflect' },
        { shape: [900], nFft: 64, frameLength: 50, hop: 20, center: false, padEnd: true },
        { shape: [5], nFft: 16, hop: 4, center: false, padEnd: true },
        { shape: [2, 500], nFft: 48, hop: 12, center: true, complex: true },
        { shape: [400], nFft: 37, frameLength: 25, hop: 9, center: true, padMode: 'reflect', complex: true },
      ] satisfies Framed[]
    ).flatMap(shortTime),
    filterBank({ kind, shape: [1000], channels: 16 }, 128),
    filterBank({ kind, shape: [2, 333], channels: 7, realInput: true }, 30),
    filterBank({ kind, shape: [3000], channels: 100 }, 450),
    filterBank({ kind, shape: [900], channels: 67 }, 20),
    filterBank({ kind, shape: [50], channels: 1 }, 5),
    filterBank({ kind, shape: [10], channels: 32 }, 64),
    filterBank({ kind, shape: [700], channels: 3 }, 301),
    filterBank({ kind, shape: [40000], channels: 64 }, 1024),
  ],
};

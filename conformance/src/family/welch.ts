import type { PlanSpec } from '@omnifft/core';
import { relativeError } from '../harness/accuracy.js';
import type { CaseContext } from '../harness/case-context.js';
import { runFinite } from '../harness/guarded-run.js';
import type { Group, Scenario } from '../harness/scenario.js';
import { widen } from '../oracle/wide-array.js';
import { Frames, randomWindow } from './framing.js';
import { fullNoise, listOf, offers, sumOf } from './powers.js';
import { familyScenario, planFamilyProblem, scalarsOf, withSecondInput } from './problem.js';

type Spec = Extract<PlanSpec, { kind: 'welch' | 'csd' }> & { readonly frameLength: number; readonly hop: number };

/** The values less their mean, or less their least-squares line. */
function detrended(values: readonly number[], detrend: Spec['detrend'] = 'constant'): readonly number[] {
  if (!detrend) return values;
  const times = values.map((_, at) => at - (values.length - 1) / 2);
  const slope = sumOf(values.map((value, at) => value * times[at])) / sumOf(times.map((time) => time * time));
  const mean = sumOf(values) / values.length;
  return values.map((value, at) => value - mean - (detrend === 'linear' ? slope * times[at] : 0));
}

/** The mean, or the median divided by 1 − 1/2 + 1/3 − …, up to the greatest odd number that is at most the count. */
function averaged(values: readonly number[], average: Spec['average']): number {
  const count = values.length;
  if (average !== 'median') return sumOf(values) / count;
  const sorted = values.toSorted((a, b) => a - b);
  const bias = sumOf(listOf(count - 1 + (count % 2), (at) => (-1) ** at / (at + 1)));
  return (sorted[(count - 1) >> 1] + sorted[count >> 1]) / 2 / bias;
}

/** Interleaved complex values, from one interleaved signal or two. */
function definition(
  context: CaseContext,
  spec: Spec,
  frames: Frames,
  signals: Float64Array[],
  window: Float64Array,
): Float64Array {
  const { frameLength, hop, nFft = frameLength, sampleRate = 1, complex } = spec;
  const { rows, count, length, bins } = frames;
  const apart = new Frames({ shape: [rows * count, frameLength], nFft, frameLength, hop, center: false, complex });
  const [x, y = x] = signals.map((signal) => {
    const pieces = listOf(rows * count, (frame) => {
      const start = Math.floor(frame / count) * length + (frame % count) * hop;
      const [re, im] = [0, 1].map((part) =>
        detrended(
          listOf(frameLength, (at) => signal[2 * (start + at) + part]),
          spec.detrend,
        ),
      );
      return re.flatMap((value, at) => [value, im[at]]);
    });
    return apart.spectra(context, widen(Float64Array.from(pieces.flat())), widen(window));
  });
  const divisor =
    spec.scaling === 'spectrum' ? sumOf([...window]) ** 2 : sampleRate * sumOf([...window].map((value) => value ** 2));
  return new Float64Array(2 * rows * bins).map((_, scalar) => {
    const [row, bin] = [Math.floor(scalar / 2 / bins), (scalar >> 1) % bins];
    const products = listOf(count, (frame) => {
      const [re, im] = [0, 2].map((part) => 4 * ((row * count + frame) * bins + bin) + part);
      return scalar % 2 === 0 ? x[re] * y[re] + x[im] * y[im] : x[re] * y[im] - x[im] * y[re];
    });
    return (averaged(products, spec.average) * (complex || (2 * bin) % nFft === 0 ? 1 : 2)) / divisor;
  });
}

function againstDefinition(spec: Spec): Scenario {
  const { kind, shape, frameLength, hop, nFft = frameLength, complex } = spec;
  const frames = new Frames({ shape, nFft, frameLength, hop, center: false, complex });
  const [input, output] = [
    { shape, real: !complex },
    { shape: shape.with(-1, frames.bins), real: kind === 'welch' },
  ];
  // The products of two independent signals largely cancel, which leaves their errors a larger part of the result.
  const problem = { spec, input, output, transforms: kind === 'csd' ? 8 : 4, points: nFft };
  return familyScenario(problem, '', async (context) => {
    const window = randomWindow(context, frameLength);
    const planned = await planFamilyProblem(context, problem, { window: scalarsOf(window, { shape: [], real: true }) });
    const signals = listOf(kind === 'csd' ? 2 : 1, () => fullNoise(context, planned));
    const subject = kind === 'csd' ? withSecondInput(planned, ['x', 'y'], scalarsOf(signals[1], input)) : planned;
    const expected = definition(context, spec, frames, signals, window);
    return { error: relativeError(await runFinite(subject, signals[0]), widen(expected)), bound: subject.bound };
  });
}

const SPECS: readonly Spec[] = [
  { kind: 'welch', shape: [2, 3000], frameLength: 256, hop: 128 },
  { kind: 'welch', shape: [700], frameLength: 45, hop: 50, nFft: 64, detrend: 'linear', scaling: 'spectrum' },
  { kind: 'welch', shape: [101], frameLength: 101, hop: 1, detrend: false, sampleRate: 8 },
  { kind: 'welch', shape: [500], frameLength: 24, hop: 12, complex: true },
  // These frames are summed in runs, and then in runs of runs.
  { kind: 'welch', shape: [4300], frameLength: 8, hop: 1 },
  { kind: 'welch', shape: [2, 200], frameLength: 32, hop: 16, average: 'median' },
  { kind: 'csd', shape: [2, 1500], frameLength: 100, hop: 50, sampleRate: 0.5 },
  { kind: 'csd', shape: [300], frameLength: 15, hop: 4, detrend: 'linear', complex: true },
  { kind: 'csd', shape: [112], frameLength: 32, hop: 16, average: 'median' },
];

export const welch: Group = {
  name: 'welch',
  scenarios: (capabilities) =>
    SPECS.filter(({ average }) => average !== 'median' || offers(capabilities, ['max'])).map(againstDefinition),
};

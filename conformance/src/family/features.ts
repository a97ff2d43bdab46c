import type { PlanSpec } from '@omnifft/core';
import { relativeError } from '../harness/accuracy.js';
import { ensure } from '../harness/failure.js';
import { runFinite, runGuarded } from '../harness/guarded-run.js';
import type { Group, Scenario } from '../harness/scenario.js';
import { type WideArray, widen } from '../oracle/wide-array.js';
import { type Framed, Frames, randomWindow } from './framing.js';
import { fullNoise, listOf, type Operation, offers, sumOf } from './powers.js';
import { familyScenario, planFamilyProblem, scalarsOf } from './problem.js';

type Settings = Omit<Extract<PlanSpec, { kind: 'mfcc' }>, 'kind' | 'decibels'>;
type Spec = Framed &
  Settings & { readonly kind: 'spectrogram' | 'melSpectrogram' | 'mfcc'; readonly decibels?: boolean };

/** The dense matrix of triangles. Slaney's mel is 200/3 Hz up to 1000 Hz, and the 27th root of 6.4 from there on. */
function filtersOf({
  nFft,
  sampleRate = 22050,
  nMels = 128,
  fMin = 0,
  fMax = sampleRate / 2,
  htk,
  norm,
}: Spec): number[][] {
  const slaneyMel = (hertz: number): number =>
    Math.min(hertz, 1000) * 0.015 + (27 * Math.log(Math.max(hertz / 1000, 1))) / Math.log(6.4);
  const slaneyHertz = (mel: number): number => (Math.min(mel, 15) / 0.015) * 6.4 ** (Math.max(mel - 15, 0) / 27);
  const [low, high] = [fMin, fMax].map((hertz) => (htk ? Math.log1p(hertz / 700) : slaneyMel(hertz)));
  const edges = listOf(nMels + 2, (edge) => low + ((high - low) * edge) / (nMels + 1)).map((mel) =>
    htk ? 700 * Math.expm1(mel) : slaneyHertz(mel),
  );
  return listOf(nMels, (filter) => {
    const [left, middle, right] = edges.slice(filter);
    return listOf((nFft >> 1) + 1, (bin) => {
      const hertz = (bin * sampleRate) / nFft;
      const height = hertz < middle ? (hertz - left) / (middle - left) : (right - hertz) / (right - middle);
      return Math.max(0, height) * (norm === null ? 1 : 2 / (right - left));
    });
  });
}

function timesRows(rows: readonly number[][], matrix: readonly number[][]): number[][] {
  return rows.map((row) => matrix.map((weights) => sumOf(weights.map((weight, at) => weight * row[at]))));
}

function definition(spec: Spec, { rows, count, bins }: Frames, spectra: WideArray): number[] {
  const { kind, power = 2, nMels = 128, nMfcc = 20, topDb = Infinity } = spec;
  const magnitude = (at: number): number => Math.hypot(spectra[4 * at], spectra[4 * at + 2]);
  const powers = listOf(rows * count, (frame) => listOf(bins, (bin) => magnitude(frame * bins + bin) ** power));
  const bands = kind === 'spectrogram' ? powers : timesRows(powers, filtersOf(spec));
  if (kind !== 'mfcc') return bands.flat();
  const decibels = bands.map((row) => row.map((value) => Math.max(-100, (20 / power) * Math.log10(value))));
  const floor = decibels.flat().reduce((a, b) => Math.max(a, b)) - topDb;
  const cosine = (order: number, band: number): number =>
    Math.sqrt((order ? 2 : 1) / nMels) * Math.cos((Math.PI * ((order * (2 * band + 1)) % (4 * nMels))) / (2 * nMels));
  return timesRows(
    decibels.map((row) => row.map((value) => Math.max(value, floor))),
    listOf(nMfcc, (order) => listOf(nMels, (band) => cosine(order, band))),
  ).flat();
}

function againstDefinition(spec: Spec): Scenario {
  const { kind, shape, power = 2, nMels = 0, nMfcc = 20, decibels } = spec;
  const frames = new Frames(spec);
  const width = { spectrogram: frames.bins, melSpectrogram: nMels, mfcc: nMfcc }[kind];
  const problem = {
    spec: spec as PlanSpec,
    input: { shape, real: !spec.complex },
    output: { shape: [...shape.with(-1, frames.count), width], real: true },
    // A square doubles a relative error. A logarithm's last bit is a relative error of several bits in its operand.
    transforms: decibels || kind === 'mfcc' ? 12 : 4,
    points: spec.nFft,
  };
  return familyScenario(problem, '', async (context) => {
    const window = randomWindow(context, frames.frameLength);
    const subject = await planFamilyProblem(context, problem, { window: scalarsOf(window, { shape: [], real: true }) });
    const input = fullNoise(context, subject);
    const expected = definition(spec, frames, frames.spectra(context, widen(input), widen(window)));
    const result = await runFinite(subject, input);
    // Decibels are compared as powers, or else the faintest bins would decide the error.
    const actual = decibels ? result.map((value, scalar) => (scalar % 2 ? 0 : 10 ** ((value * power) / 20))) : result;
    // The filters are defined in doubles. The rounding of an edge is up to nMels times as large a part of a filter's width.
    const bound = subject.bound + 2 * nMels * Number.EPSILON;
    return { error: relativeError(actual, widen(Float64Array.from(expected.flatMap((value) => [value, 0])))), bound };
  });
}

/** Frames of one sample, so that each result is one logarithm. */
function extremes(power: 1 | 2): Scenario {
  const samples = [0, Number.NaN, 1, Infinity, 0.125, 0, -32, 0.75];
  const [shape, real] = [[samples.length], true];
  const spec = { kind: 'spectrogram', shape, nFft: 1, power, decibels: true } as const;
  const problem = { spec, input: { shape, real }, output: { shape, real }, transforms: 4, points: 1 };
  return familyScenario(problem, 'silence, NaN and Infinity', async (context) => {
    const subject = await planFamilyProblem(context, problem);
    const result = await runGuarded(subject, Float64Array.from(samples.flatMap((value) => [value, 0])));
    for (const [at, sample] of samples.entries()) {
      const [actual, expected] = [result[2 * at], Math.max(-100, 20 * Math.log10(Math.abs(sample)))];
      const isRight = Number.isFinite(sample)
        ? Math.abs(actual - expected) <= 100 * subject.bound
        : !Number.isFinite(actual);
      ensure(isRight, `a sample of ${sample} gave ${actual} dB`);
    }
    return undefined;
  });
}

function operationsOf({ kind, power, decibels }: Spec): Operation[] {
  const forDecibels: Operation[] = decibels || kind === 'mfcc' ? ['max', 'log'] : [];
  return power === 1 ? ['sqrt', ...forDecibels] : forDecibels;
}

const SPEECH = { shape: [2, 1700], nFft: 400, hop: 160, center: true, sampleRate: 16000 };
const SHORT = { shape: [700], nFft: 64, hop: 24, center: false };

const SPECS: readonly Spec[] = [
  { kind: 'spectrogram', ...SHORT },
  { kind: 'spectrogram', ...SHORT, power: 1, padEnd: true, frameLength: 50 },
  { kind: 'spectrogram', shape: [2, 300], nFft: 45, hop: 11, center: true, decibels: true, complex: true },
  { kind: 'spectrogram', shape: [400], nFft: 101, hop: 50, center: true, power: 1, decibels: true },
  { kind: 'melSpectrogram', ...SPEECH, nMels: 80, padMode: 'reflect' },
  { kind: 'melSpectrogram', ...SPEECH, nMels: 23, htk: true, fMin: 20, fMax: 9000, norm: null, decibels: true },
  // Many of these filters cover no bin.
  { kind: 'melSpectrogram', ...SHORT, nMels: 60, norm: null },
  { kind: 'melSpectrogram', shape: [6000], nFft: 2048, hop: 512, center: true, nMels: 3, power: 1 },
  { kind: 'mfcc', ...SPEECH, nMels: 20, nMfcc: 13 },
  { kind: 'mfcc', ...SPEECH, nMels: 26, nMfcc: 26, topDb: 6 },
  { kind: 'mfcc', ...SHORT, nMels: 5, nMfcc: 2, power: 1, topDb: 3 },
];

export const features: Group = {
  name: 'features',
  scenarios: (capabilities) => [
    ...SPECS.filter((spec) => offers(capabilities, operationsOf(spec))).map(againstDefinition),
    ...(offers(capabilities, ['max', 'sqrt', 'log']) ? [extremes(1), extremes(2)] : []),
  ],
};

import type { PlanSpec } from '@omnifft/core';
import { type Group, type Scenario, verifyLinear } from '../harness/scenario.js';
import { divide } from '../oracle/double-double.js';
import { mapLines, type Oracle } from '../oracle/oracle.js';
import { addProduct, conjugate, scale, WIDTH, type WideArray, widen, wideZeros } from '../oracle/wide-array.js';
import { type FamilyProblem, familyScenario, planFamilyProblem } from './problem.js';

/** Says how much of the bin of a signed frequency is kept. */
type Weight = (frequency: number) => number;

/**
 * Replaces the first `length` values of a line by `num` samples of one period of their Fourier series, with each term
 * weighted. The bin at half the rate of an even length appears twice, as the frequencies ±length/2.
 */
function resynthesise(line: WideArray, length: number, num: number, weight: Weight, oracle: Oracle): void {
  const [bins, terms] = [line.slice(0, WIDTH * length), wideZeros(num)];
  oracle.forward(bins);
  const highest = Math.min(length, num) >> 1;
  for (let frequency = -highest; frequency <= highest; frequency++) {
    const factor = Float64Array.of(weight(frequency) / (2 * Math.abs(frequency) === length ? 2 : 1), 0, 0, 0);
    addProduct(terms, (frequency + num) % num, bins, (frequency + length) % length, factor, 0);
  }
  conjugate(terms);
  oracle.forward(terms);
  conjugate(terms);
  scale(terms, divide([1, 0], length));
  line.set(terms);
}

function scenarioFor(sides: Pick<FamilyProblem, 'spec' | 'input' | 'output'>, axis: number, weight: Weight): Scenario {
  const [length, num] = [sides.input.shape[axis], sides.output.shape[axis]];
  const problem = { ...sides, transforms: 2, points: Math.max(length, num) };
  return familyScenario(problem, '', async (context) =>
    verifyLinear(context, await planFamilyProblem(context, problem), (input) =>
      mapLines(widen(input), sides.input.shape, axis, num, (line) =>
        resynthesise(line, length, num, weight, context.oracle),
      ),
    ),
  );
}

function hilbertScenario(shape: readonly number[], axis = 0): Scenario {
  const spec: PlanSpec = { kind: 'hilbert', shape, axis };
  const sides = { spec, input: { shape, real: true }, output: { shape, real: false } };
  return scenarioFor(sides, axis, (frequency) => 1 + Math.sign(frequency));
}

function resampleScenario(shape: readonly number[], num: number, complex: boolean, axis = 0): Scenario {
  const spec: PlanSpec = { kind: 'resample', shape, num, axis, complex };
  const [input, output] = [shape, shape.with(axis, num)].map((lengths) => ({ shape: lengths, real: !complex }));
  return scenarioFor({ spec, input, output }, axis, () => 1);
}

export const hilbert: Group = {
  name: 'hilbert',
  scenarios: () => [
    ...[1, 2, 3, 4, 15, 64, 101, 202, 1000, 2187, 44100].map((length) => hilbertScenario([length])),
    hilbertScenario([5, 96], 1),
    hilbertScenario([3, 35, 6], 1),
  ],
};

/** Lengths before and after: longer and shorter, with each of the two even and odd. */
const RESAMPLINGS = [
  [1, 4],
  [2, 5],
  [3, 2],
  [12, 12],
  [16, 50],
  [15, 64],
  [35, 101],
  [100, 48],
  [101, 35],
  [64, 27],
  [22050, 16000],
];

export const resample: Group = {
  name: 'resample',
  scenarios: () =>
    [false, true].flatMap((complex) => [
      ...RESAMPLINGS.map(([length, num]) => resampleScenario([length], num, complex)),
      resampleScenario([20, 12], 1, complex, 1),
      resampleScenario([3, 20, 6], 45, complex, 1),
    ]),
};

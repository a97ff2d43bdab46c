import type { TrigSpec } from '@omnifft/core';
import { product } from '../definition.js';
import type { ArrayPassing } from '../harness/passing.js';
import { type Group, type Scenario, verifyLinear } from '../harness/scenario.js';
import { divide, squareRoot } from '../oracle/double-double.js';
import { mapLines, type Oracle } from '../oracle/oracle.js';
import { multiplyElements, scale, WIDTH, type WideArray, widen, wideZeros } from '../oracle/wide-array.js';
import { familyScenario, planFamilyProblem } from './problem.js';

const TYPES = [1, 2, 3, 4] as const;
const FORWARD = ['dct', 'dst'] as const;
const KINDS = [...FORWARD, 'idct', 'idst'] as const;

/**
 * The DCT or DST of one line, in place, computed as one zero-padded DFT of length `period`. By scipy's definitions,
 * X[k] = 2·Σ x[n]·cos or sin(2π·a(n)·b(k)/period), in which an end point counts half.
 */
function transformLine(line: WideArray, type: number, isSine: boolean, isOrtho: boolean, oracle: Oracle): void {
  const length = line.length / WIDTH;
  const whole = (at: number): number => (isSine ? at + 1 : at);
  const odd = (at: number): number => 2 * at + 1;
  const [a, b] = [type === 1 || type === 3 ? whole : odd, type <= 2 ? whole : odd];
  const period = [2 * (isSine ? length + 1 : length - 1), 4 * length, 4 * length, 8 * length][type - 1];
  const isEnd = (indexMap: typeof a, at: number): boolean =>
    indexMap === whole && (type === 1 ? 2 * indexMap(at) : 4 * indexMap(at)) % period === 0;
  const rootOfHalf = squareRoot([0.5, 0]);
  const [pointEnd, binEnd] = (isOrtho ? [rootOfHalf, rootOfHalf] : [[0.5], [1]]).map(([high, low = 0]) =>
    Float64Array.of(high, low, 0, 0),
  );
  const one = Float64Array.of(1, 0, 0, 0);

  const spread = wideZeros(period);
  for (let at = 0; at < length; at++) multiplyElements(spread, a(at), line, at, isEnd(a, at) ? pointEnd : one, 0);
  oracle.forward(spread);
  for (let at = 0; at < length; at++) {
    const [from, factor] = isSine ? [WIDTH * b(at) + 2, -2] : [WIDTH * b(at), 2];
    line.set([factor * spread[from], factor * spread[from + 1], 0, 0], WIDTH * at);
    if (isEnd(b, at)) multiplyElements(line, at, line, at, binEnd, 0);
  }
}

function definition(spec: TrigSpec, input: Float64Array, oracle: Oracle): WideArray {
  const { kind, shape, type: named = 2, axes = [...shape.keys()], norm = 'backward' } = spec;
  const { orthogonalize = norm === 'ortho' } = spec;
  const [isInverse, isSine] = [kind.startsWith('i'), kind.endsWith('st')];
  const type = isInverse && (named === 2 || named === 3) ? 5 - named : named;
  const values = axes.reduce(
    (from, axis) =>
      mapLines(from, shape, axis, shape[axis], (line) => transformLine(line, type, isSine, orthogonalize, oracle)),
    widen(input),
  );
  const gain = product(axes.map((axis) => 2 * (shape[axis] + (type > 1 ? 0 : isSine ? 1 : -1))));
  if (norm === 'ortho') scale(values, squareRoot(divide([1, 0], gain)));
  else if (isInverse === (norm === 'backward')) scale(values, divide([1, 0], gain));
  return values;
}

function scenarioFor(spec: TrigSpec, passing?: ArrayPassing): Scenario {
  const side = { shape: spec.shape, real: true };
  const points = product((spec.axes ?? [...spec.shape.keys()]).map((axis) => spec.shape[axis]));
  const problem = { spec, input: side, output: side, transforms: 2, points, passing };
  return familyScenario(problem, '', async (context) =>
    verifyLinear(
      context,
      await planFamilyProblem(context, problem),
      (input) => definition(spec, input, context.oracle),
      passing,
    ),
  );
}

export const trig: Group = {
  name: 'trig',
  scenarios: () =>
    TYPES.flatMap((type) => [
      // For type 4, the odd lengths cover every odd remainder modulo 8. For type 1, the lengths next to a power of two
      // give a period that can be halved repeatedly.
      ...FORWARD.flatMap((kind) =>
        [1, 2, 3, 4, 5, 7, 8, 9, 12, 37, 64, 101, 255, 257, 1000, 1023, 1025, 8192]
          .filter((length) => length > 1 || type > 1 || kind === 'dst')
          .map((length) => scenarioFor({ kind, shape: [length], type })),
      ),
      ...KINDS.flatMap((kind) => [
        scenarioFor({ kind, shape: [3, 257], axes: [1], type, norm: 'ortho' }),
        scenarioFor({ kind, shape: [6, 5, 8], axes: [2, 0], type, norm: 'forward' }),
      ]),
      scenarioFor({ kind: 'dct', shape: [12, 7], type, norm: 'ortho', orthogonalize: false }),
      scenarioFor({ kind: 'idst', shape: [12, 7], type, orthogonalize: true }),
      scenarioFor({ kind: 'dct', shape: [20, 8, 8], axes: [1, 2], type, norm: 'ortho' }, { output: 'input' }),
      scenarioFor({ kind: 'idst', shape: [255, 18], type }, { input: 'resident', output: 'resident' }),
      scenarioFor({
        kind: 'idct',
        shape: [10, 24],
        type,
        inputStrides: [1, -11],
        inputOffset: 260,
        outputStrides: [60, 2],
      }),
    ]),
};

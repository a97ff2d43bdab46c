import { vectorTarget } from '@omnifft/simd';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { lowerLeaf } from '../src/codelet/lower.js';
import { STRATEGIES } from '../src/contract/backend.js';
import { enumerate } from '../src/ir/affine.js';
import { scalarsIn } from '../src/ir/region.js';
import { runTilesInPlace } from '../src/ir/rewrites/in-place.js';
import { leavesOf, loadsIn, nodesOf, storesIn } from '../src/ir/traverse.js';
import { digitsFor } from '../src/planner/order.js';
import { draftPlan } from '../src/planner/plan.js';
import { binAt, digitsOf } from '../src/planner/rules/digits.js';
import { printStrategy } from '../src/runtime/explain.js';
import { problemOf } from '../src/runtime/kinds.js';
import { planIR } from '../src/runtime/plan-ir.js';
import { asComplex, noise, plainDft, relativeError, run, SMALL_TARGET } from './support.js';

const TOLERANCE = 1e-14;
const FLAT = { ...SMALL_TARGET, tile: undefined };
const CPU = vectorTarget({ lanes: 4, fusedMultiplyAdd: false }, { kind: 'f32' });
const gpu = (points) => ({
  radices: [2, 3, 4, 5, 8, 16],
  tile: { contiguous: points, convolution: points, strided: points / 16, factor: points / 16, width: 16, nests: false },
  memoryCost: 100,
  passCost: ({ radix }) => 10 + radix / 4,
});

const planOf = (spec, target, strategy) => planIR({ kind: 'fft', precision: 'f64', ...spec }, target, strategy);
const butterfliesOf = ({ stages }) => leavesOf(stages).filter(({ kind }) => kind === 'butterfly');
const hasRoot = (...values) => nodesOf(values).some(({ op }) => op === 'root');
const multiplications = (leaf) => lowerLeaf(leaf, { kind: 'f64' }).scalars.filter(({ op }) => op === 'mul').length;
/** For each iteration, the positions of its points. */
const positionsOf = ({ loops, point }, { index }) => {
  const all = [...enumerate(index, [...loops, point])];
  return Array.from({ length: all.length / point.extent }, (_, at) =>
    all.slice(at * point.extent, (at + 1) * point.extent),
  );
};

describe('in-place', () => {
  test.each(['fft', 'ifft'])('every stage of %s writes where it read, when the order is free', (kind) => {
    const plan = planOf({ kind, shape: [480], order: 'any' }, FLAT, 'in-place');
    expect(plan.stages.map(({ point }) => point.extent)).toEqual(kind === 'fft' ? [5, 3, 4, 8] : [8, 4, 3, 5]);
    expect(plan.temporaries).toHaveLength(1);
    for (const stage of plan.stages) {
      expect(positionsOf(stage, storesIn(stage)[0])).toEqual(positionsOf(stage, loadsIn(stage)[0]));
    }
  });

  test('in natural order only the first stage moves its points', () => {
    const { stages } = planOf({ shape: [480] }, FLAT, 'in-place');
    const stays = (stage) => `${positionsOf(stage, storesIn(stage)[0])}` === `${positionsOf(stage, loadsIn(stage)[0])}`;
    expect(stages.map(stays)).toEqual([false, true, true, true]);
  });

  test.each([
    [{ shape: [2 ** 20], order: 'any' }, 2],
    [{ shape: [2 ** 20], order: 'any', kind: 'ifft' }, 2],
    [{ shape: [2 ** 24] }, 3],
    [{ shape: [4096, 4096], order: 'any' }, 3],
  ])('tiles run several stages on one local, and %j needs no temporary', (spec, passes) => {
    const plan = runTilesInPlace(planOf(spec, gpu(4096), 'in-place'));
    expect(plan.stages).toHaveLength(passes);
    for (const { stages, locals } of plan.stages) expect([stages.length > 1, locals.length]).toEqual([true, 1]);
    expect(plan.temporaries).toEqual([]);
  });
});

describe('constant-geometry', () => {
  test.each([32, 64])('every stage of %i takes t and t + N/2 to 2t and 2t + 1', (length) => {
    const plan = planOf({ shape: [length] }, FLAT, 'constant-geometry');
    const moves = butterfliesOf(plan).flatMap((stage) => {
      const [from, to] = [loadsIn, storesIn].map((accesses) => positionsOf(stage, accesses(stage)[0]));
      return from.map((points, at) => [...points, ...to[at]]);
    });
    const oneStage = Array.from({ length: length / 2 }, (_, t) => [t, t + length / 2, 2 * t, 2 * t + 1]);
    expect(moves).toEqual(Array(Math.log2(length)).fill(oneStage).flat());
    expect(plan.stages.at(-1).kind).toBe('map');
  });

  test('radix 2² multiplies in every other stage only, and a free order needs no last map', () => {
    const multiplying = (length) =>
      planOf({ shape: [length], order: 'any' }, FLAT, 'constant-geometry').stages.map(
        (stage) => multiplications(stage) > 0,
      );
    expect(multiplying(32)).toEqual([true, true, true, true, false]);
    // An even stage is in two halves.
    expect(multiplying(64)).toEqual([false, false, true, false, false, true, false, false, false]);
  });

  test.each([
    [{ shape: [48] }, [3, 2]],
    [{ shape: [64], kind: 'rfft' }, [2]],
    [{ shape: [17] }, [2]],
  ])('takes the powers of two within %j', (spec, radices) => {
    const used = butterfliesOf(planOf(spec, FLAT, 'constant-geometry')).map(({ point }) => point.extent);
    expect([...new Set(used)]).toEqual(radices);
  });
});

describe('matrix', () => {
  test('twiddles on the way in', () => {
    const { stages } = planOf({ shape: [280] }, FLAT, 'matrix');
    expect(stages.map(({ read }) => hasRoot(read))).toEqual([false, true, true]);
    expect(stages.some(({ writes }) => hasRoot(writes[0].value))).toBe(false);
  });

  test.each([{ shape: [1024] }, { shape: [97] }, { shape: [22] }, { shape: [6, 105], kind: 'irfft' }])(
    'every butterfly of %j is dense',
    (spec) => {
      expect(new Set(butterfliesOf(planOf(spec, SMALL_TARGET, 'matrix')).map(({ dense }) => dense))).toEqual(
        new Set([true]),
      );
    },
  );

  test('a dense codelet is not factored', () => {
    const [dense, factored] = ['matrix', undefined].map(
      (strategy) => planOf({ shape: [16] }, gpu(64), strategy).stages[0],
    );
    expect(multiplications(dense)).toBeGreaterThan(2 * multiplications(factored));
  });

  test('a batch of tiny volumes is one tile of three products', () => {
    const { stages } = planOf({ shape: [100, 8, 8, 8], axes: [1, 2, 3] }, gpu(4096), 'matrix');
    expect(stages.map((tile) => tile.stages.map(({ point }) => point.extent))).toEqual([[8, 8, 8]]);
  });
});

describe('multi-axis', () => {
  test.each([
    [{ shape: [16, 16, 16] }, 4096, 1, 3],
    [{ shape: [512, 512] }, 4096, 2, 3],
    [{ shape: [1024, 1024], kind: 'ifft' }, 4096, 2, 3],
    [{ shape: [512, 512], kind: 'rfft' }, 4096, 2, 3],
    [{ shape: [512, 512], kind: 'irfft' }, 4096, 2, 3],
    [{ shape: [512, 512, 512] }, 4096, 3, 5],
    [{ shape: [256, 256, 256] }, 4096, 3, 3],
    [{ shape: [256, 256, 256] }, 16384, 2, 3],
  ])('%j in tiles of %i takes %i passes by default, and %i when fused', (spec, points, shared, apart) => {
    expect(planOf(spec, gpu(points)).stages).toHaveLength(shared);
    expect(planOf(spec, gpu(points), 'fused').stages).toHaveLength(apart);
  });

  test('a CPU shares tiles only when told to', () => {
    const spec = { shape: [10, 16, 16], axes: [1, 2] };
    expect([undefined, 'multi-axis'].map((strategy) => planOf(spec, CPU, strategy).stages.length)).toEqual([2, 1]);
  });
});

describe("order: 'any'", () => {
  /** The array with each of the axes in its order. Positions past the digits, as a half spectrum has, stay. */
  function reordered(values, shape, digitsByAxis) {
    return shape.reduce((from, length, axis) => {
      const digits = digitsByAxis[axis];
      const stride = 2 * shape.slice(axis + 1).reduce((a, b) => a * b, 1);
      return from.map((_, at) => {
        const position = Math.floor(at / stride) % length;
        const bin = position < digits.reduce((a, b) => a * b, 1) ? binAt(position, digits) : position;
        return from[at + (bin - position) * stride];
      });
    }, values);
  }

  test('is the stated permutation, whatever target and strategy a tuner plans with', () => {
    const lengths = (max) => fc.oneof(fc.integer({ min: 1, max }), fc.constantFrom(8, 16, 32));
    const shapes = fc.oneof(fc.tuple(lengths(260)), fc.tuple(lengths(20), lengths(20)));
    const options = fc.constantFrom('in-place', 'constant-geometry');
    const tunings = fc.tuple(fc.constantFrom(SMALL_TARGET, FLAT, CPU), fc.constantFrom(undefined, ...STRATEGIES));
    const pairs = fc.constantFrom(
      [{ kind: 'fft' }, 'ifft'],
      [{ kind: 'fft', realInput: true }, 'ifft'],
      [{ kind: 'rfft' }, 'irfft'],
      [{ kind: 'ihfft' }, 'hfft'],
    );
    const irOf = (problem, target, strategy) => draftPlan(problem, { target, strategy }).ir;
    const agrees = (shape, option, [forward, kind], there, back) => {
      const problem = (spec, order) => problemOf({ shape, precision: 'f64', order, ...spec }, option);
      const { order, form, input, output } = problem(forward, 'any');
      const signal = noise(shape.reduce((a, b) => a * b) * (input.element === 'scalar' ? 1 : 2));
      const natural = run(irOf(problem(forward, 'natural'), FLAT), signal);
      const halved = (axis) => form === 'real-to-half' && axis === shape.length - 1;
      const digits = shape.map((length, axis) => digitsFor(order, length, halved(axis)));

      const spectrum = run(irOf(problem(forward, 'any'), ...there), signal);
      expect(relativeError(spectrum, reordered(natural, output.shape, digits))).toBeLessThan(TOLERANCE);
      const restored = run(irOf(problem({ kind }, 'any'), ...back), spectrum);
      expect(relativeError(restored, forward.realInput ? asComplex(signal) : signal)).toBeLessThan(TOLERANCE);
    };
    fc.assert(fc.property(shapes, options, pairs, tunings, tunings, agrees), {
      seed: 5,
      numRuns: 120,
    });
  });

  test.each([
    ['in-place', [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15]],
    ['constant-geometry', [0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15]],
    ['stockham', [...Array(16).keys()]],
    [undefined, [...Array(16).keys()]],
  ])('under %s holds the bins %j', (strategy, bins) => {
    const signal = noise(32);
    const natural = plainDft(signal, [16], [0], -1);
    const expected = bins.flatMap((bin) => [natural[2 * bin], natural[2 * bin + 1]]);
    const actual = run(planOf({ shape: [16], order: 'any' }, FLAT, strategy), signal);
    expect(relativeError(actual, expected)).toBeLessThan(TOLERANCE);
  });

  test.each([
    [2 ** 16, [2 ** 16]],
    [2 ** 20, [256, 4096]],
    [10 ** 6, [250, 4000]],
    [2 ** 24, [16, 256, 4096]],
    [1048573, [1048573]],
  ])('with no strategy leaves length %i in the digits %j on every target', (length, digits) => {
    for (const target of [CPU, FLAT, gpu(4096)]) {
      for (const tuned of [undefined, ...STRATEGIES]) {
        const { choices } = draftPlan(problemOf({ kind: 'fft', shape: [length], order: 'any' }), {
          target,
          strategy: tuned,
        });
        expect(digitsOf(choices[0].recipe)).toEqual(digits);
      }
    }
  });

  test('saves a GPU a pass over a long line', () => {
    const passes = (order) => planOf({ shape: [2 ** 20], order }, gpu(4096)).stages.length;
    expect([passes('natural'), passes('any')]).toEqual([3, 2]);
  });
});

test.each(STRATEGIES)('%s changes the result of no other kind', (strategy) => {
  const specs = [
    ...[64, 96].map((length) => ({ kind: 'ntt', shape: [length], modulus: 12289, negacyclic: true })),
    ...[1, 2, 3, 4].map((type) => ({ kind: 'dct', type, shape: [type === 1 ? 65 : 96] })),
    { kind: 'convolve', shape: [100], kernel: noise(29) },
    { kind: 'convolve', shape: [100], kernel: noise(58), complex: true },
    { kind: 'stft', shape: [128], nFft: 64 },
    { kind: 'channelize', shape: [64], channels: 16 },
    { kind: 'poisson', shape: [16, 32], boundary: ['periodic', 'neumann'] },
  ];
  for (const spec of specs) {
    const [forced, plain] = [strategy, undefined].map((each) => planIR(spec, SMALL_TARGET, each));
    const [type, range] = spec.modulus ? [Uint32Array, 2 ** 32] : [Float64Array, 1];
    const signal = type.from(noise(scalarsIn(plain.inputs[0].buffer)), (value) => value * range);
    expect(relativeError(run(forced, signal, type), run(plain, signal, type)), spec.kind).toBeLessThan(1e-13);
  }
});

test.each([
  ['constant-geometry', 48, 'strategy: constant-geometry'],
  ['constant-geometry', 45, 'strategy: constant-geometry, which suits no part of this problem'],
  ['in-place', 7, 'strategy: in-place, which suits no part of this problem'],
  ['in-place', 97, 'strategy: in-place'],
  ['multi-axis', 64, 'strategy: multi-axis, which suits no part of this problem'],
])('explain() says whether %s suits length %i', (strategy, length, line) => {
  const { choices } = draftPlan(problemOf({ kind: 'fft', shape: [length] }), { target: CPU, strategy });
  expect(printStrategy(strategy, choices)).toBe(line);
});

import { vectorTarget } from '@omnifft/simd';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { STRATEGIES } from '../src/contract/backend.js';
import { iterationsOf } from '../src/ir/affine.js';
import { draftPlan } from '../src/planner/plan.js';
import { ALL_RULES } from '../src/planner/rules/all.js';
import { problemOf } from '../src/runtime/kinds.js';
import { planIR } from '../src/runtime/plan-ir.js';
import { asComplex, noise, plainDft, planWith, recipe, relativeError, run, SMALL_TARGET } from './support.js';

const TOLERANCE = 1e-14;
const planOf = (kind, chosen) => planWith(problemOf({ kind, shape: [chosen.length], precision: 'f64' }), chosen);
const twelve = recipe('cooley-tukey', 12, 4, 3);
const eleven = recipe('rader', 11, recipe('prime-factor', 10, 2, 5));

const COMPLEX = [
  recipe('direct', 7),
  twelve,
  recipe('tile', 12, twelve),
  recipe('six-step', 60, recipe('tile', 12, twelve), 5),
  recipe('prime-factor', 60, twelve, 5),
  recipe('prime-factor', 33, eleven, 3),
  recipe('rader', 13, twelve),
  recipe('rader', 23, recipe('cooley-tukey', 22, eleven, 2)),
  recipe('bluestein', 7, twelve),
  recipe('bluestein', 19, recipe('six-step', 36, 3, recipe('six-step', 12, 2, recipe('tile', 6, 6)))),
  recipe('rader', 37, recipe('six-step', 36, 3, recipe('tile', 12, twelve))),
  recipe('bluestein', 6, recipe('prime-factor', 12, 4, 3)),
  recipe('in-place', 60, 5, recipe('tile', 12, { ...recipe('in-place', 12, 3, 4), reversed: true })),
  recipe('in-place', 44, eleven, 4),
  recipe('constant-geometry', 32, 2, 2, 2, 2, 2),
  recipe('constant-geometry-2^2', 64, 2, 2, 2, 2, 2, 2),
  recipe('matrix', 88, eleven, recipe('matrix', 8)),
  recipe('cooley-tukey', 21, recipe('bluestein', 7, twelve), 3),
];
const REAL = [
  recipe('direct', 7),
  recipe('direct', 8),
  recipe('matrix', 7),
  recipe('half-length', 2, 1),
  recipe('half-length', 24, twelve),
  recipe('half-length', 22, eleven),
  recipe('real-cooley-tukey', 35, 5, 7),
  recipe('real-cooley-tukey', 48, recipe('half-length', 4, 2), twelve),
  recipe('real-cooley-tukey', 33, 3, eleven),
  recipe('real-rader', 13, recipe('half-length', 12, 6)),
  recipe('real-rader', 11, recipe('half-length', 24, twelve)),
  recipe('real-cooley-tukey', 39, recipe('real-rader', 13, recipe('half-length', 12, 6)), 3),
];
const titled = (recipes) => recipes.map((chosen) => [`${chosen.rule} ${chosen.length}`, chosen]);

describe('each rule, in the interpreter', () => {
  test('has a case here', () => {
    expect(new Set([...COMPLEX, ...REAL].map(({ rule }) => rule))).toEqual(new Set(Object.keys(ALL_RULES)));
  });

  test.each(titled(COMPLEX))('%s', (_, chosen) => {
    const signal = noise(2 * chosen.length);
    const spectrum = plainDft(signal, [chosen.length], [0], -1);
    expect(relativeError(run(planOf('fft', chosen), signal), spectrum)).toBeLessThan(TOLERANCE);
    expect(relativeError(run(planOf('ifft', chosen), spectrum), signal)).toBeLessThan(TOLERANCE);
  });

  test.each(titled(REAL))('real %s', (_, chosen) => {
    const { length } = chosen;
    const signal = noise(length);
    const half = plainDft(asComplex(signal), [length], [0], -1).slice(0, 2 * ((length >> 1) + 1));
    expect(relativeError(run(planOf('rfft', chosen), signal), half)).toBeLessThan(TOLERANCE);
    half[1] = 1e30;
    if (length % 2 === 0) half[length + 1] = 1e30;
    expect(relativeError(run(planOf('irfft', chosen), half), signal)).toBeLessThan(TOLERANCE);
  });
});

describe('the planner', () => {
  test('gives right plans for random shapes, axes and strategies', () => {
    const shapes = fc.oneof(
      fc.tuple(fc.integer({ min: 1, max: 300 })),
      fc.array(fc.integer({ min: 1, max: 24 }), { minLength: 2, maxLength: 2 }),
      fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 3, maxLength: 4 }),
    );
    const problems = shapes.chain((shape) =>
      fc.tuple(fc.constant(shape), fc.shuffledSubarray([...shape.keys()], { minLength: 1 })),
    );
    const strategies = fc.constantFrom(undefined, ...STRATEGIES);
    const right = ([shape, axes], strategy) => {
      const transform = (spec, data) =>
        run(planIR({ shape, axes, precision: 'f64', ...spec }, SMALL_TARGET, strategy), data);
      const reals = noise(shape.reduce((a, b) => a * b));
      const spectrum = plainDft(asComplex(reals), shape, axes, -1);
      expect(relativeError(transform({ kind: 'fft', realInput: true }, reals), spectrum)).toBeLessThan(TOLERANCE);
      expect(relativeError(transform({ kind: 'ifft' }, spectrum), asComplex(reals))).toBeLessThan(TOLERANCE);
      expect(relativeError(transform({ kind: 'irfft' }, transform({ kind: 'rfft' }, reals)), reals)).toBeLessThan(
        TOLERANCE,
      );
    };
    fc.assert(fc.property(problems, strategies, right), { seed: 3, numRuns: 120 });
  });

  const CPU = vectorTarget({ lanes: 4, fusedMultiplyAdd: false }, { kind: 'f32' });

  /** Points that pass through a butterfly, weighted by its depth, and points that pass through a map. */
  const workOf = (stages) =>
    stages.reduce((total, stage) => {
      const radix = stage.point?.extent ?? 1;
      return (
        total +
        iterationsOf(stage.loops) *
          (stage.kind === 'tile' ? workOf(stage.stages) : Math.max(1, radix * Math.log2(radix)))
      );
    }, 0);
  const workFor = (kind, length) => workOf(planIR({ kind, shape: [length] }, CPU).stages);

  // 2879 is the last of six primes, each twice the one before plus one: the worst case for Rader's rule.
  test.each([1024, 2879, 65537, 101 * 103, 3 ** 11, 2 * 524287, 1048573, 2 ** 27, 134217689])(
    'plans length %i in O(N log N)',
    (length) => {
      expect(workFor('fft', length) / (length * Math.log2(length))).toBeLessThan(6);
    },
  );

  test.each([4096, 44100, 3 ** 9, 1009, 2879, 101 * 103, 2 ** 22])(
    'plans real length %i with about half the work',
    (length) => {
      expect(workFor('rfft', length) / workFor('fft', length)).toBeLessThan(0.66);
      expect(workFor('irfft', length) / workFor('fft', length)).toBeLessThan(0.66);
    },
  );

  test('makes two passes over memory beyond cache, and recipes are plain data', () => {
    const [{ recipe: chosen }] = draftPlan(problemOf({ kind: 'fft', shape: [2 ** 22] }), {
      target: { ...CPU, tile: { ...CPU.tile, factor: 2048, nests: false } },
    }).choices;
    expect([chosen.rule, ...chosen.parts.map(({ rule }) => rule)]).toEqual(['six-step', 'tile', 'tile']);
    expect(JSON.parse(JSON.stringify(chosen))).toEqual(chosen);
  });
});

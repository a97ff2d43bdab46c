import type { Backend, Capabilities, NttSpec, PolymulSpec, Strategy } from '@omnifft/core';
import { product } from '../definition.js';
import { nameOf } from '../harness/scenario.js';
import type { Random } from '../harness/signals.js';
import type { CaseInfo } from '../report.js';
import { checkProduct, checkTransform, type Route } from './checks.js';
import { power, standardRoot } from './oracle.js';

export interface ModularCase {
  readonly info: CaseInfo;
  readonly arrayBytes: number;
  /** Throws a `Failure` unless every word is exact. */
  run(backend: Backend, random: Random): Promise<void>;
}

type ModularProblem = readonly [spec: NttSpec | PolymulSpec, route?: Route];

const ML_KEM = 3329;
const ML_DSA = 8380417;
/** 119·2²³ + 1. */
const SMOOTH_PRIME = 998244353;
/** 4095·2²⁰ + 1, which needs all 32 bits, so that even a sum of two residues can overflow a word. */
const FULL_WIDTH_PRIME = 4293918721;
/**
 * The primes next to 2¹⁶, 2³¹ and 2³², where methods of reduction change, and tiny primes with hardly any roots of
 * unity.
 */
const EDGE_PRIMES = [2, 3, 65521, 65537, 2147483647, 2147483659, 4294967291];

const isPrime = (value: number): boolean => {
  for (let divisor = 2; divisor * divisor <= value; divisor++) if (value % divisor === 0) return false;
  return true;
};

/** The first prime with a root of this order, upward from `start`, or downward if that is above 2³¹. */
function primeFor(order: number, start: number): number {
  const step = start > 2 ** 31 ? -order : order;
  let candidate = Math.floor((start - 2) / order) * order + 1 + Math.max(step, 0);
  while (!isPrime(candidate)) candidate += step;
  return candidate;
}

function ntt(shape: number | number[], modulus: number, rest: Partial<NttSpec> = {}): NttSpec {
  return { kind: 'ntt', shape: [shape].flat(), modulus, ...rest };
}

function polymul(a: number | number[], b: number | number[], modulus: number, wrap: PolymulSpec['wrap']): PolymulSpec {
  return { kind: 'polymul', shape: [a].flat(), otherShape: [b].flat(), modulus, wrap };
}

/** One transform for each length. Every third is negacyclic, and the moduli cycle through primes of four sizes. */
function ofLengths(lengths: readonly number[]): ModularProblem[] {
  return lengths.map((length, at) => {
    const negacyclic = at % 3 === 2;
    const start = [2, 2 ** 32, 2 ** 30, 2 ** 31][at % 4];
    return [ntt(length, primeFor(negacyclic ? 2 * length : length, start), { negacyclic })];
  });
}

const GROUPS: Readonly<Record<string, () => ModularProblem[]>> = {
  'ntt-lengths': () => [
    ...ofLengths(Array.from({ length: 48 }, (_, at) => at + 1)),
    ...ofLengths([64, 97, 128, 210, 243, 101, 512, 37 * 41, 4096, 8 * 107, 15015]),
    [ntt(128, ML_KEM, { negacyclic: true, root: 17 })],
    [ntt(256, ML_DSA, { negacyclic: true, root: 1753 })],
    [ntt(1024, 12289, { negacyclic: true })],
    [ntt(360, FULL_WIDTH_PRIME, { root: power(standardRoot(360, FULL_WIDTH_PRIME), 7, FULL_WIDTH_PRIME) })],
    [ntt(2, 3)],
    [ntt(10, 4294967291)],
    // Two large prime lengths: the first in a field with almost no other roots of unity, and the second in a field with
    // plenty.
    [ntt(10061, 20123)],
    [ntt(1019, primeFor(1019 * 2048, 2))],
    [ntt(2 ** 16, 65537)],
    [ntt(2 ** 18, FULL_WIDTH_PRIME, { negacyclic: true })],
  ],
  'ntt-layouts': () =>
    [12289, FULL_WIDTH_PRIME].flatMap((modulus, at): ModularProblem[] => {
      const negacyclic = at === 1;
      return [
        [ntt([37, 64], modulus, { axes: [1], negacyclic })],
        [ntt([48, 19], modulus, { axes: [0], negacyclic }), 'in place'],
        [ntt([3, 96, 5], modulus, { axes: [1], negacyclic: !negacyclic }), 'resident'],
        [ntt([12, 1, 16], modulus, { negacyclic }), 'in place'],
        [
          ntt([5, 24], modulus, {
            axes: [1],
            inputStrides: [1, -7],
            inputOffset: 170,
            outputStrides: [50, 2],
            outputOffset: 3,
          }),
        ],
        [ntt([6, [43, 103][at], 3], primeFor(6 * [43, 103][at], modulus), { axes: [0, 1] }), 'in place'],
      ];
    }),
  polymul: () => [
    ...EDGE_PRIMES.flatMap((modulus, at): ModularProblem[] => [
      [polymul(1 + at, 2, modulus, 'none')],
      [polymul(20 + 9 * at, 33, modulus, 'none')],
      [polymul(5 + 3 * at, 5 + 3 * at, modulus, at % 2 === 0 ? 'cyclic' : 'negacyclic')],
    ]),
    [polymul(256, 256, ML_KEM, 'negacyclic'), 'resident'],
    [polymul([9, 256], [9, 256], ML_DSA, 'negacyclic'), 'in place'],
    [polymul([6, 512], 512, ML_KEM, 'cyclic')],
    [polymul(100, [5, 61], SMOOTH_PRIME, 'none')],
    [polymul([3, 64], 64, 1000000007, 'negacyclic'), 'in place'],
    [polymul(761, 761, 4591, 'none')],
    [polymul(701, 701, 3, 'cyclic')],
    [polymul(1500, 1400, 2, 'none')],
    [polymul([2, 3000], 2000, 4294967291, 'none')],
    [polymul(50000, 70001, FULL_WIDTH_PRIME, 'none')],
  ],
};

const UNDER_EACH_STRATEGY: readonly ModularProblem[] = [
  [ntt([3, 1024], SMOOTH_PRIME, { axes: [1], negacyclic: true })],
  [ntt(45 * 1024, FULL_WIDTH_PRIME), 'in place'],
  [polymul([2, 300], 200, ML_KEM, 'none')],
];

function caseOf(group: string, [spec, route = 'host']: ModularProblem, strategy?: Strategy): ModularCase {
  const name = nameOf(spec, route === 'host' ? '' : route);
  const length = product(spec.shape);
  return {
    info: { group, name, precision: 'modular', strategy: strategy ?? 'default', length },
    // An upper bound: no case has an array ten times as long as its shape.
    arrayBytes: 10 * length * Uint32Array.BYTES_PER_ELEMENT,
    async run(backend, random) {
      const context = { backend, options: { strategy }, random };
      await (spec.kind === 'polymul' ? checkProduct(spec, route, context) : checkTransform(spec, route, context));
    },
  };
}

export function modularCases({ precisions, strategies }: Capabilities): ModularCase[] {
  if (!precisions.includes('modular')) return [];
  return [
    ...Object.entries(GROUPS).flatMap(([group, entries]) => entries().map((problem) => caseOf(group, problem))),
    ...UNDER_EACH_STRATEGY.flatMap((problem) =>
      strategies.map((strategy) => caseOf('ntt-strategies', problem, strategy)),
    ),
  ];
}

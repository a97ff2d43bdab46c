import {
  type Backend,
  createPlan,
  type NttSpec,
  type PlanOptions,
  type PolymulSpec,
  type ResidentBuffer,
} from '@omnifft/core';
import { product } from '../definition.js';
import { Failure } from '../harness/failure.js';
import { positionsOf, rowMajor } from '../harness/geometry.js';
import type { Random } from '../harness/signals.js';
import type { Check } from '../report.js';
import { polynomialProduct, transform } from './oracle.js';

export type Route = 'host' | 'resident' | 'in place';

export interface ModularContext {
  readonly backend: Backend;
  readonly options: PlanOptions;
  readonly random: Random;
}

/** Fills an output before a run. No residue modulo a prime below 2³² has this value, so an unwritten word shows. */
const UNWRITTEN = 2 ** 32 - 1;
const GUARD_WORDS = 32;
/**
 * ORACLE_WORK is how many multiplications the oracle may spend on one line. A sparse signal still keeps about
 * FEWEST_TERMS words in each line, even if that costs more.
 */
const ORACLE_WORK = 2 ** 20;
const FEWEST_TERMS = 8;

/** Random 32-bit words. About a quarter are edge values, at which a carry or a reduction is likely to go wrong. */
function randomWords(count: number, modulus: number, random: Random): Uint32Array {
  const edges = [0, 1, modulus - 1, modulus - 1, modulus, 2 ** 31, 2 ** 32 - 1];
  const half = (): number => Math.floor((random() + 1) * 2 ** 15);
  return new Uint32Array(count).map(() => edges[half() % (4 * edges.length)] ?? half() * 2 ** 16 + half());
}

/**
 * Zeroes words at random, leaving as many in each line of `length` as the oracle can afford when each costs `work`
 * multiplications. The last word of the signal is always kept.
 */
function sparsified(signal: Uint32Array, length: number, work: number, random: Random): Uint32Array {
  const share = Math.max(FEWEST_TERMS, ORACLE_WORK / work) / length;
  return signal.map((word, at) => (Math.abs(random()) <= share || at === signal.length - 1 ? word : 0));
}

function ensureEqual(check: Check, what: string, actual: Uint32Array, expected: Uint32Array): void {
  const at = expected.findIndex((word, position) => actual[position] !== word);
  if (at >= 0) throw new Failure(check, `word ${at} of ${what} is ${actual[at]}; it must be ${expected[at]}`);
}

function laidOut(values: Uint32Array, positions: Int32Array): Uint32Array {
  const array = new Uint32Array(positions.reduce((a, b) => Math.max(a, b)) + 1).fill(UNWRITTEN);
  for (const [element, position] of positions.entries()) array[position] = values[element];
  return array;
}

/** Runs into an output between two guard zones. Checks the result, and that the zones and the inputs are unchanged. */
async function runGuarded(
  inputs: readonly Uint32Array[],
  expected: Uint32Array,
  run: (output: Uint32Array) => Promise<unknown>,
): Promise<void> {
  const originals = inputs.map((input) => input.slice());
  const zone = new Uint32Array(GUARD_WORDS).fill(UNWRITTEN);
  const memory = new Uint32Array(expected.length + 2 * GUARD_WORDS).fill(UNWRITTEN);
  const output = memory.subarray(GUARD_WORDS, -GUARD_WORDS);
  await run(output);
  ensureEqual('accuracy', 'the output', output, expected);
  ensureEqual('guard-zones', 'the zone before the output', memory, zone);
  ensureEqual('guard-zones', 'the zone after the output', memory.subarray(-GUARD_WORDS), zone);
  for (const [at, input] of inputs.entries()) ensureEqual('input-preserved', 'the input', input, originals[at]);
}

async function ensureHolds(buffer: ResidentBuffer<Uint32Array>, expected: Uint32Array): Promise<void> {
  ensureEqual('accuracy', 'the resident output', await buffer.read(), expected);
}

/**
 * Checks `ntt` and `intt` against the oracle. A long signal has to be sparse for the oracle's sake, but its spectrum is
 * dense, so the inverse is still tested on a dense input.
 */
export async function checkTransform(
  spec: NttSpec,
  route: Route,
  { backend, options, random }: ModularContext,
): Promise<void> {
  const { shape, axes = [...shape.keys()], modulus } = spec;
  const length = Math.max(...axes.map((axis) => shape[axis]));
  const signal = sparsified(randomWords(product(shape), modulus, random), length, length, random);
  const spectrum = transform(spec, signal);
  const from = positionsOf({ shape, strides: spec.inputStrides ?? rowMajor(shape), offset: spec.inputOffset ?? 0 });
  const to = positionsOf({ shape, strides: spec.outputStrides ?? rowMajor(shape), offset: spec.outputOffset ?? 0 });
  const directions = [
    ['ntt', signal, spectrum],
    ['intt', spectrum, signal.map((word) => word % modulus)],
  ] as const;
  for (const [kind, values, results] of directions) {
    const [input, expected] = [laidOut(values, from), laidOut(results, to)];
    const plan = await createPlan(backend, { ...spec, kind }, options);
    try {
      // A first run on different data leaves stale values in the scratch, which the checked run must not depend on.
      await plan.run(input.map((word) => ~word));
      if (route === 'resident') {
        const buffers = plan.buffers();
        await buffers.input.write(input);
        await ensureHolds(await plan.run(buffers.input, buffers.output), expected);
      } else if (route === 'host') await runGuarded([input], expected, (output) => plan.run(input, output));
      else {
        await runGuarded([], expected, (output) => {
          output.set(input);
          return plan.run(output, output);
        });
      }
    } finally {
      plan.dispose();
    }
  }
}

/** Checks `polymul` against the schoolbook product. In a run in place, the result replaces `a`. */
export async function checkProduct(
  spec: PolymulSpec,
  route: Route,
  { backend, options, random }: ModularContext,
): Promise<void> {
  const { shape, otherShape = shape, modulus } = spec;
  const a = randomWords(product(shape), modulus, random);
  const b = sparsified(
    randomWords(product(otherShape), modulus, random),
    otherShape[otherShape.length - 1],
    shape[shape.length - 1],
    random,
  );
  const expected = polynomialProduct(spec, a, b);
  const plan = await createPlan(backend, spec, options);
  try {
    await plan.run({ a: a.map((word) => ~word), b: b.map((word) => ~word) });
    if (route === 'resident') {
      const { input, output } = plan.buffers();
      await Promise.all([input.a.write(a), input.b.write(b)]);
      await ensureHolds(await plan.run(input, output), expected);
    } else if (route === 'host') await runGuarded([a, b], expected, (output) => plan.run({ a, b }, output));
    else {
      await runGuarded([b], expected, (output) => {
        output.set(a);
        return plan.run({ a: output, b }, output);
      });
    }
  } finally {
    plan.dispose();
  }
}

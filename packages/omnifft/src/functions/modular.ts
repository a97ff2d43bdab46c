import type { NttSpec, PolymulSpec } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import type { FieldInteger } from '@omnifft/core/internal';
import {
  checkAxis,
  checkKeys,
  nttProblem,
  polymulProblem,
  readModulus,
  rowBlocks,
  typedArrayName,
} from '@omnifft/core/internal';
import { pack } from '../arrays/pack.js';
import { readReal } from '../arrays/real.js';
import { allocate } from '../arrays/storage.js';
import type { IntegerInput, Source } from '../arrays/types.js';
import type { Call } from '../calls/call.js';
import type { Controls } from '../calls/options.js';
import { CONTROL_KEYS } from '../calls/options.js';

interface ModularOptions<Integer extends FieldInteger> extends Controls {
  /** A prime below 2³². */
  readonly modulus: Integer;
}

export interface NTTOptions<Integer extends FieldInteger = number>
  extends ModularOptions<Integer>,
    Pick<NttSpec<Integer>, 'root' | 'negacyclic'> {
  /** Default: -1. */
  readonly axis?: number;
}

export interface PolymulOptions<Integer extends FieldInteger = number>
  extends ModularOptions<Integer>,
    Pick<PolymulSpec, 'wrap'> {}

/** The number-theoretic transform along one axis: the discrete Fourier transform modulo a prime. */
export function ntt(x: IntegerInput, options: NTTOptions<number | bigint>): Call {
  return nttCall('ntt', x, options);
}

/** The inverse of `ntt`, given the same options. */
export function intt(x: IntegerInput, options: NTTOptions<number | bigint>): Call {
  return nttCall('intt', x, options);
}

/** The exact product of polynomials modulo a prime. The last axis holds coefficients, from the constant term up. */
export function polymul(a: IntegerInput, b: IntegerInput, options: PolymulOptions<number | bigint>): Call {
  return polymulCall(a, b, options);
}

function nttCall(kind: NttSpec['kind'], x: unknown, options: NTTOptions<number | bigint>): Call<NttSpec<FieldInteger>> {
  const modulus = modulusOf(options, ['root', 'negacyclic', 'axis']);
  const { root, negacyclic = false, axis = -1 } = options;
  const source = readWords('x', x, modulus);
  const { shape } = source;
  const spec = { kind, shape, axes: [checkAxis('axis', axis, shape.length)], modulus, root, negacyclic };
  return { spec, controls: options, problemOf: nttProblem, blocksOf: rowBlocks, sources: [source] };
}

function polymulCall(a: unknown, b: unknown, options: PolymulOptions<number | bigint>): Call<PolymulSpec> {
  const modulus = modulusOf(options, ['wrap']);
  const { wrap = 'none' } = options;
  const sources = [readWords('a', a, modulus), readWords('b', b, modulus)];
  const spec: PolymulSpec = { kind: 'polymul', shape: sources[0].shape, otherShape: sources[1].shape, modulus, wrap };
  return { spec, controls: options, problemOf: polymulProblem, sources };
}

/** Checks the options' keys and gives the modulus. Whether it is prime is left to planning, which a cached call skips. */
function modulusOf(options: ModularOptions<FieldInteger>, keys: readonly string[]): number {
  if (options === undefined) throw invalid('options', 'an object with a modulus', options);
  checkKeys('options', options, ['modulus', ...keys, ...CONTROL_KEYS]);
  return readModulus(options.modulus);
}

/** Plans reduce any 32-bit word. Other integers are reduced here, since storing them as words would wrap them. */
function readWords(name: string, input: unknown, modulus: number): Source {
  const source = readReal(name, input);
  const { shape, isComplex } = source;
  if (typedArrayName(source.data) === 'Uint32Array') return source;
  const fromBigInt = (value: bigint): number => Number(value % BigInt(modulus));
  const values = pack({ ...source, fromBigInt }, { shape, storage: 'Float64Array', isComplex });
  const data = allocate('Uint32Array', values.length);
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (!Number.isSafeInteger(value))
      throw invalid(`element ${at} of ${name}`, 'an integer below 2^53 in size, or a BigInt', value);
    const remainder = value >= 0 && value < modulus ? value : value % modulus;
    data[at] = remainder < 0 ? remainder + modulus : remainder;
  }
  return { name, data, shape, isComplex, storage: 'Uint32Array', layout: 'flat' };
}

import type { NttSpec, PolymulSpec } from '@omnifft/core';
import {
  checkAxis,
  checkInteger,
  checkKeys,
  invalid,
  nttProblem,
  polymulProblem,
  typedArrayName,
} from '@omnifft/core/internal';
import { pack } from '../arrays/pack.js';
import { readReal } from '../arrays/real.js';
import { allocate } from '../arrays/storage.js';
import type { ArrayInput, Source } from '../arrays/types.js';
import type { Call } from '../calls/call.js';
import type { Controls } from '../calls/options.js';
import { CONTROL_KEYS } from '../calls/options.js';

interface ModularOptions extends Controls {
  /** A prime below 2³². */
  readonly modulus: number;
}

export interface NTTOptions extends ModularOptions, Pick<NttSpec, 'root' | 'negacyclic'> {
  /** Default: -1. */
  readonly axis?: number;
}

export interface PolymulOptions extends ModularOptions, Pick<PolymulSpec, 'wrap'> {}

/** The number-theoretic transform along one axis: the discrete Fourier transform modulo a prime. */
export function ntt(x: ArrayInput, options: NTTOptions): Call {
  return nttCall('ntt', x, options);
}

/** The inverse of `ntt`, given the same options. */
export function intt(x: ArrayInput, options: NTTOptions): Call {
  return nttCall('intt', x, options);
}

/** The exact product of polynomials modulo a prime. The last axis holds coefficients, from the constant term up. */
export function polymul(a: ArrayInput, b: ArrayInput, options: PolymulOptions): Call {
  return polymulCall(a, b, options);
}

function nttCall(kind: NttSpec['kind'], x: unknown, options: NTTOptions): Call<NttSpec> {
  checkOptions(options, ['root', 'negacyclic', 'axis']);
  const { modulus, root, negacyclic = false, axis = -1 } = options;
  const source = readWords('x', x, modulus);
  const { shape } = source;
  const spec = { kind, shape, axes: [checkAxis('axis', axis, shape.length)], modulus, root, negacyclic };
  return { spec, controls: options, problemOf: nttProblem, sources: [source] };
}

function polymulCall(a: unknown, b: unknown, options: PolymulOptions): Call<PolymulSpec> {
  checkOptions(options, ['wrap']);
  const { modulus, wrap = 'none' } = options;
  const sources = [readWords('a', a, modulus), readWords('b', b, modulus)];
  const spec: PolymulSpec = { kind: 'polymul', shape: sources[0].shape, otherShape: sources[1].shape, modulus, wrap };
  return { spec, controls: options, problemOf: polymulProblem, sources };
}

/** Whether the modulus is prime is left to planning, which a cached call skips. */
function checkOptions(options: ModularOptions, keys: readonly string[]): void {
  if (options === undefined) throw invalid('options', 'an object with a modulus', options);
  checkKeys('options', options, ['modulus', ...keys, ...CONTROL_KEYS]);
  checkInteger('modulus', options.modulus, 2);
}

/** Plans reduce any 32-bit word. Other integers are reduced here, since storing them as words would wrap them. */
function readWords(name: string, input: unknown, modulus: number): Source {
  const source = readReal(name, input);
  const { shape, isComplex } = source;
  if (typedArrayName(source.data) === 'Uint32Array') return source;
  const values = pack(source, { shape, storage: 'Float64Array', isComplex });
  const data = allocate('Uint32Array', values.length);
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (!Number.isSafeInteger(value)) throw invalid(`element ${at} of ${name}`, 'an integer below 2^53 in size', value);
    const remainder = value >= 0 && value < modulus ? value : value % modulus;
    data[at] = remainder < 0 ? remainder + modulus : remainder;
  }
  return { name, data, shape, isComplex, storage: 'Uint32Array', layout: 'flat' };
}

import { inverseMod, modulo, multiplyMod, powerMod } from './integers.js';
import { unitRoot } from './roots.js';

export type Precision = 'f32' | 'f64' | 'f16' | 'f16x2' | 'f32x2';

/** The numbers that a plan computes in. */
export type Arithmetic =
  | { readonly kind: Precision }
  /** Integers modulo a prime below 2³², which may be 2, where `root` has exactly this `order`. */
  | { readonly kind: 'modular'; readonly modulus: number; readonly root: number; readonly order: number };

/** [re, im]. In a prime field `im` is always zero, so one set of formulas serves both. */
export type Element = readonly [number, number];

/** An arithmetic on the host, in doubles or exact integers: for constants, tables and the interpreter. */
export interface Ring {
  /** Scalars in one element. */
  readonly components: 1 | 2;
  /** W(order)^exponent, where W is the forward transform's root of unity. */
  root(order: number, exponent: number): Element;
  add(a: number, b: number): number;
  multiply(a: number, b: number): number;
  negate(a: number): number;
  reciprocal(a: number): number;
}

const COMPLEX: Ring = {
  components: 2,
  root: unitRoot,
  add: (a, b) => a + b,
  multiply: (a, b) => a * b,
  negate: (a) => -a,
  reciprocal: (a) => 1 / a,
};

const fields = new WeakMap<Arithmetic, Ring>();

export function ringOf(arithmetic: Arithmetic): Ring {
  if (arithmetic.kind !== 'modular') return COMPLEX;
  const field = fields.get(arithmetic) ?? primeField(arithmetic);
  fields.set(arithmetic, field);
  return field;
}

function primeField({ modulus, root, order: fullOrder }: Extract<Arithmetic, { kind: 'modular' }>): Ring {
  // Each root is the product of a coarse and a fine power, both remembered here. A table of twiddles then costs about
  // one multiplication for each entry.
  const powers = new Map<number, number>();
  const power = (exponent: number): number => {
    if (!powers.has(exponent)) powers.set(exponent, powerMod(root, exponent, modulus));
    return powers.get(exponent) as number;
  };
  return {
    components: 1,
    root(order, exponent) {
      const [turned, unit] = [modulo(exponent, order), fullOrder / order];
      const fine = turned % Math.ceil(Math.sqrt(order));
      return [multiplyMod(power(unit * (turned - fine)), power(unit * fine), modulus), 0];
    },
    add: (a, b) => (a + b) % modulus,
    multiply: (a, b) => multiplyMod(a, b, modulus),
    negate: (a) => (modulus - a) % modulus,
    reciprocal: (a) => inverseMod(a, modulus),
  };
}

export type HostArray = Float32Array | Float64Array | Uint32Array;
export type HostArrayName = 'Float32Array' | 'Float64Array' | 'Uint32Array';

/** The typed array that carries an arithmetic's scalars to and from the host. */
export function hostArrayName({ kind }: Pick<Arithmetic, 'kind'>): HostArrayName {
  if (kind === 'modular') return 'Uint32Array';
  return kind === 'f64' || kind === 'f32x2' ? 'Float64Array' : 'Float32Array';
}

export type HostArrayType = Float32ArrayConstructor | Float64ArrayConstructor | Uint32ArrayConstructor;

export const HOST_ARRAYS = { Float32Array, Float64Array, Uint32Array };

export function hostArrayType(arithmetic: Pick<Arithmetic, 'kind'>): HostArrayType {
  return HOST_ARRAYS[hostArrayName(arithmetic)];
}

/** The size of one scalar in a host array. A device may store its scalars in another size. */
export function scalarBytes(arithmetic: Arithmetic): number {
  return hostArrayName(arithmetic) === 'Float64Array' ? 8 : 4;
}

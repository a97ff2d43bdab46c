import { type Dialect, plainFormat } from './dialect.js';
import { CLASSIFIERS } from './float.js';
import { f32 } from './literals.js';

// Knuth's two-sum and Dekker's product recover rounding errors that algebra says are zero, and WGSL lets a compiler
// do that algebra. `kept` hides a value from it. Nothing here relies on `fma`, which need not be fused.
const PAIRS = `
var<private> zero: u32;
fn kept(value: f32) -> f32 { return bitcast<f32>(bitcast<u32>(value) ^ zero); }
fn normalised(high: f32, low: f32) -> vec2f {
  let sum = kept(high + low);
  return vec2f(sum, low - kept(sum - high));
}
fn add(a: vec2f, b: vec2f) -> vec2f {
  let sum = kept(a.x + b.x);
  let fromB = kept(sum - a.x);
  return normalised(sum, (kept(a.x - kept(sum - fromB)) + kept(b.x - fromB)) + (a.y + b.y));
}
fn split(value: f32) -> vec2f {
  let high = bitcast<f32>(bitcast<u32>(value) & 0xfffff000);
  return vec2f(high, kept(value - high));
}
fn mul(a: vec2f, b: vec2f) -> vec2f {
  let product = kept(a.x * b.x);
  let p = split(a.x);
  let q = split(b.x);
  let error = kept(kept(kept(p.x * q.x - product) + p.x * q.y) + p.y * q.x) + p.y * q.y;
  return normalised(product, error + (a.x * b.y + a.y * b.x));
}`;

function toPairs(values: ArrayLike<number>): Float32Array {
  const pairs = new Float32Array(2 * values.length);
  for (let at = 0; at < values.length; at++) {
    pairs[2 * at] = values[at];
    if (Number.isFinite(pairs[2 * at])) pairs[2 * at + 1] = values[at] - pairs[2 * at];
  }
  return pairs;
}

function fromPairs(bytes: ArrayBuffer, count: number): Float64Array {
  const [pairs, values] = [new Float32Array(bytes), new Float64Array(count)];
  for (let at = 0; at < count; at++) values[at] = pairs[2 * at] + pairs[2 * at + 1];
  return values;
}

const constant = (value: number): string => `vec2f(${Array.from(toPairs([value]), f32).join(', ')})`;

/** The series 2·(1 + s²/3 + s⁴/5 + …) by Horner's rule, with enough terms for 48 bits where s is at most 0.172. */
const LOGARITHM_SERIES = [15, 13, 11, 9, 7, 5, 3, 1].reduce(
  (rest, odd) => `add(mul(${rest}, square), ${constant(2 / odd)})`,
  constant(2 / 17),
);

// A root and a quotient are each taken in f32 and then corrected by the exact remainder. For the logarithm, a is 2ᵉ·m
// with m between √½ and √2, and ln m is the series times s = (m − 1)/(m + 1).
const REAL_OPERATIONS = `${CLASSIFIERS}
fn maxOf(a: vec2f, b: vec2f) -> vec2f {
  return select(b, a, select(prefersFirst(a.x, b.x), a.y > b.y, bitcast<u32>(a.x) == bitcast<u32>(b.x)));
}
fn sqrtOf(a: vec2f) -> vec2f {
  let root = vec2f(kept(sqrt(a.x)), 0f);
  return select(vec2f(a.x, 0f), normalised(root.x, add(a, -mul(root, root)).x / (2f * root.x)), isPositiveFinite(a.x) & (root.x > 0f));
}
fn logOf(a: vec2f) -> vec2f {
  let biased = min((bitcast<u32>(a.x) + 0x4afb0d) >> 23, 253u);
  let m = a * bitcast<f32>((254 - biased) << 23);
  let above = add(m, vec2f(-1f, 0f));
  let below = add(m, vec2f(1f, 0f));
  let rough = kept(above.x / below.x);
  let s = normalised(rough, add(above, -mul(vec2f(rough, 0f), below)).x / below.x);
  let square = mul(s, s);
  let finite = add(mul(vec2f(f32(biased) - 127f, 0f), ${constant(Math.LN2)}), mul(${LOGARITHM_SERIES}, s));
  return select(vec2f(a.x, 0f), finite, isPositiveFinite(a.x));
}`;

/** A scalar is the sum of two f32 values: the nearest one, and what that leaves. */
export const FLOAT_PAIR: Dialect = {
  arithmetic: { kind: 'f32x2' },
  scalar: 'vec2f',
  scalarWords: 2,
  pair: 'vec4f',
  parts: ['xy', 'zw'],
  declarations: PAIRS,
  // This zero must be one that the compiler cannot deduce. `id.z` would not do: the branch after each barrier tests it,
  // and so tells the compiler its value.
  opening: 'zero = grid.z - 1u;',
  largestRadix: 8,
  constant,
  wordsOf: (values) => new Uint32Array(toPairs(values).buffer),
  add: (a, b) => `add(${a}, ${b})`,
  sub: (a, b) => `add(${a}, -${b})`,
  mul: (a, b) => `mul(${a}, ${b})`,
  neg: (a) => `-${a}`,
  realOperations: REAL_OPERATIONS,
  formatOf: ({ components }) => plainFormat(components === 2 ? 'vec4f' : 'vec2f', 8 * components),
  wire: { name: 'float pairs', scalarBytes: 8, encode: toPairs, decode: fromPairs },
};

import { type Dialect, plainFormat } from './dialect.js';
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
  constant: (value) => `vec2f(${Array.from(toPairs([value]), f32).join(', ')})`,
  wordsOf: (values) => new Uint32Array(toPairs(values).buffer),
  add: (a, b) => `add(${a}, ${b})`,
  sub: (a, b) => `add(${a}, -${b})`,
  mul: (a, b) => `mul(${a}, ${b})`,
  neg: (a) => `-${a}`,
  formatOf: ({ components }) => plainFormat(components === 2 ? 'vec4f' : 'vec2f', 8 * components),
  wire: { name: 'float pairs', scalarBytes: 8, encode: toPairs, decode: fromPairs },
};

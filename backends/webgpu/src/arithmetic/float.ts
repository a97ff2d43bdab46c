import { type Dialect, plainFormat } from './dialect.js';
import { f32 } from './literals.js';

// WGSL lets its own functions make anything of Infinity and NaN, so these find them by their bits.
export const CLASSIFIERS = `
fn isNaN(a: f32) -> bool { return (bitcast<u32>(a) & 0x7fffffff) > 0x7f800000; }
fn isPositiveFinite(a: f32) -> bool { return (bitcast<u32>(a) - 1u) < 0x7f7fffff; }
fn prefersFirst(a: f32, b: f32) -> bool { return select(a > b, isNaN(a), isNaN(a) | isNaN(b)); }`;

const REAL_OPERATIONS = `${CLASSIFIERS}
fn maxOf(a: f32, b: f32) -> f32 { return select(b, a, prefersFirst(a, b)); }
fn sqrtOf(a: f32) -> f32 { return select(a, sqrt(a), isPositiveFinite(a)); }
fn logOf(a: f32) -> f32 { return select(a, log(a), isPositiveFinite(a)); }`;

/** Plain f32, in registers and in memory. */
export const FLOAT: Dialect = {
  arithmetic: { kind: 'f32' },
  scalar: 'f32',
  scalarWords: 1,
  pair: 'vec2f',
  parts: ['x', 'y'],
  declarations: '',
  constant: f32,
  wordsOf: (values) => new Uint32Array(new Float32Array(values).buffer),
  add: (a, b) => `(${a} + ${b})`,
  sub: (a, b) => `(${a} - ${b})`,
  mul: (a, b) => `(${a} * ${b})`,
  neg: (a) => `-${a}`,
  realOperations: REAL_OPERATIONS,
  formatOf: ({ components }) => plainFormat(components === 2 ? 'vec2f' : 'f32', 4 * components),
  wire: {
    name: 'f32 values',
    scalarBytes: 4,
    encode: (values) => values,
    decode: (bytes, count) => new Float32Array(bytes, 0, count),
  },
};

import { type Dialect, plainFormat } from './dialect.js';
import { f32 } from './literals.js';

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
  formatOf: ({ components }) => plainFormat(components === 2 ? 'vec2f' : 'f32', 4 * components),
  wire: {
    name: 'f32 values',
    scalarBytes: 4,
    encode: (values) => values,
    decode: (bytes, count) => new Float32Array(bytes, 0, count),
  },
};

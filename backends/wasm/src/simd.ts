import type { FloatOperation, NonlinearOperation, WordOperation } from '@omnifft/simd';

/** Opcodes after the 0xfd prefix. Those of memory instructions are listed by the bytes that they move. */
export const SIMD = {
  constant: 0x0c,
  shuffle: 0x0d,
  /** Unsigned 64-bit products of the lower two 32-bit lanes, and of the upper two. */
  wideProducts: [0xde, 0xdf],
  load: { 4: 0x5c, 8: 0x5d, 16: 0x00 } as Record<number, number>,
  loadLane: { 4: 0x56, 8: 0x57 } as Record<number, number>,
  splat: { 4: 0x09, 8: 0x0a } as Record<number, number>,
  store: { 4: 0x5a, 8: 0x5b, 16: 0x0b } as Record<number, number>,
};

const BITWISE = { and: 0x4e, or: 0x50 };
const NONLINEAR = {
  4: { max: 0xe9, sqrt: 0xe3, div: 0xe7, exponent: 0xad, ...BITWISE },
  8: { max: 0xf5, sqrt: 0xef, div: 0xf3, exponent: 0xcd, ...BITWISE },
};

/** Floating-point opcodes, by the bytes in a scalar. `fma` and `fnma` need relaxed SIMD. `exponent` is a shift. */
export const ARITHMETIC: Record<number, Record<FloatOperation | NonlinearOperation, number>> = {
  4: { neg: 0xe1, add: 0xe4, sub: 0xe5, mul: 0xe6, fma: 0x105, fnma: 0x106, ...NONLINEAR[4] },
  8: { neg: 0xed, add: 0xf0, sub: 0xf1, mul: 0xf2, fma: 0x107, fnma: 0x108, ...NONLINEAR[8] },
};

/** Opcodes that work on unsigned 32-bit lanes. */
export const WORD_ARITHMETIC: Record<Exclude<WordOperation, 'mulHigh'>, number> = {
  add: 0xae,
  sub: 0xb1,
  mul: 0xb5,
  min: 0xb7,
  less: 0x3a,
  and: 0x4e,
};

export const VECTOR_BYTES = 16;

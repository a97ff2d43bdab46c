import type { Body } from './body.js';
import type { Instruction, Operation } from './program.js';

/** By the bytes in a float: the bits of its significand, its greatest exponent, and the terms of the series it needs. */
const FORMATS: Readonly<Record<number, readonly [number, number, number]>> = { 4: [23, 127, 5], 8: [52, 1023, 11] };

/**
 * The natural logarithm, for which CPUs have no vector instruction. With x = 2ᵉ·m and m between √½ and √2, it is
 * e·ln 2 + 2·(s + s³/3 + s⁵/5 + …), where s = (m − 1)/(m + 1) is at most 0.172 in size.
 */
export function logarithm(operand: Instruction, scalarBytes: number, body: Body): Instruction {
  const [bits, bias, terms] = FORMATS[scalarBytes];
  const apply = (op: Operation, ...inputs: (Instruction | number)[]): Instruction =>
    body.apply(op, ...inputs.map((input) => (typeof input === 'number' ? body.constant(input) : input)));
  const largest = (2 - 2 ** -bits) * 2 ** bias;

  // Infinity would turn the series into NaN, so it goes through as the largest float, and is put back at the end.
  const x = apply('neg', apply('max', apply('neg', operand), -largest));
  // The bits of Infinity are a mask for the exponent, so `power` is 2ᵉ/2.
  const power = apply('and', apply('mul', x, Math.SQRT1_2), Infinity);
  // An integer that is put in the significand of 2^bits is added to it.
  const exponent = apply('sub', apply('or', apply('exponent', power), 2 ** bits), 2 ** bits + bias - 1);
  const half = apply('mul', x, 0.5);
  const s = apply('div', apply('sub', half, power), apply('add', half, power));
  const square = apply('mul', s, s);
  let series = body.constant(2 / (2 * terms - 1));
  for (let term = terms - 2; term >= 0; term--) series = apply('add', apply('mul', series, square), 2 / (2 * term + 1));
  const finite = apply('add', apply('mul', exponent, Math.LN2), apply('mul', series, s));
  return apply('max', finite, apply('sub', operand, largest));
}

import type { Arithmetic } from '@omnifft/core/backend';
import { inverseMod, multiplyMod } from '@omnifft/core/internal';
import { type Dialect, type Format, plainFormat } from './dialect.js';
import { u32 } from './literals.js';

// No sum is formed that could pass 32 bits, so the modulus may be any prime below 2³².
const SUMS = `
fn sub(a: u32, b: u32) -> u32 { return a - b + select(0u, MODULUS, a < b); }
fn add(a: u32, b: u32) -> u32 { return sub(a, MODULUS - b); }`;

/** Montgomery's product a·b/2³², for any word a and a reduced b. WGSL has no wide product, so it takes 16-bit limbs. */
function montgomery(modulus: number): string {
  return `
fn highWord(a: u32, b: u32) -> u32 {
  let middle = (a >> 16) * (b & 0xffff) + (((a & 0xffff) * (b & 0xffff)) >> 16);
  let other = (a & 0xffff) * (b >> 16) + (middle & 0xffff);
  return (a >> 16) * (b >> 16) + (middle >> 16) + (other >> 16);
}
fn mul(a: u32, b: u32) -> u32 {
  return sub(highWord(a, b), highWord(a * b * ${u32(inverseMod(modulus, 2 ** 32))}, MODULUS));
}`;
}

/**
 * Arithmetic modulo a prime. Registers, tables and temporaries hold x in Montgomery form, as x·2³². Inputs and outputs
 * hold plain words, and inputs are reduced as they are read.
 */
export function modular(arithmetic: Extract<Arithmetic, { kind: 'modular' }>): Dialect {
  const { modulus } = arithmetic;
  // Montgomery form needs an odd modulus. Modulo 2, values are held as they are, and a product is a bitwise AND.
  const [one, product] =
    modulus === 2 ? [1, '\nfn mul(a: u32, b: u32) -> u32 { return a & b; }'] : [2 ** 32 % modulus, montgomery(modulus)];
  const held = (value: number): number => multiplyMod(value, one, modulus);
  const words = plainFormat('u32', 4);
  const port: Format = {
    ...words,
    load: (array, position) => `mul(${words.load(array, position)}, ${u32(held(one))})`,
    store: (array, position, value) => words.store(array, position, `mul(${value}, 1u)`),
  };
  return {
    arithmetic,
    scalar: 'u32',
    scalarWords: 1,
    pair: 'vec2u',
    parts: ['x', 'y'],
    declarations: `\nconst MODULUS = ${u32(modulus)};${SUMS}${product}`,
    constant: (value) => u32(held(value)),
    wordsOf: (values) => new Uint32Array(values.map(held)),
    add: (a, b) => `add(${a}, ${b})`,
    sub: (a, b) => `sub(${a}, ${b})`,
    mul: (a, b) => `mul(${a}, ${b})`,
    neg: (a) => `sub(0u, ${a})`,
    formatOf: (_, isPort) => (isPort ? port : words),
    wire: {
      name: 'u32 values',
      scalarBytes: 4,
      encode: (values) => values,
      decode: (bytes, count) => new Uint32Array(bytes, 0, count),
    },
  };
}

import { fromHalves, toHalves } from '@omnifft/core/backend';
import type { Dialect, Format } from './dialect.js';
import { FLOAT } from './float.js';

// WGSL's own conversions may truncate, flush subnormals, and make anything of an overflow. These do none of that.
// A float is clamped before it becomes an integer, even where the result goes unused, because naga has left a
// conversion out of range undefined: https://github.com/gfx-rs/wgpu/issues/7387.
const HALVES = `
fn packHalves(values: vec2f) -> u32 {
  let bits = bitcast<vec2u>(values);
  let size = bits & vec2u(0x7fffffff);
  let normal = min((size - 0x38000000 + 0xfff + ((size >> vec2u(13)) & vec2u(1))) >> vec2u(13), vec2u(0x7c00));
  let number = select(normal, vec2u(round(clamp(abs(values) * 0x1p24f, vec2f(0f), vec2f(1024f)))), size < vec2u(0x38800000));
  let halves = select(number, vec2u(0x7e00), size > vec2u(0x7f800000)) | ((bits >> vec2u(16)) & vec2u(0x8000));
  return halves.x | (halves.y << 16);
}
fn unpackHalves(word: u32) -> vec2f {
  let halves = vec2u(word, word >> 16);
  let size = halves & vec2u(0x7fff);
  let normal = (size << vec2u(13)) + select(vec2u(0x38000000), vec2u(0x70000000), size >= vec2u(0x7c00));
  let bits = select(normal, bitcast<vec2u>(vec2f(size) * 0x1p-24f), size < vec2u(0x400));
  return bitcast<vec2f>(bits | ((halves & vec2u(0x8000)) << vec2u(16)));
}
var<private> peak: u32;
fn watched(values: vec2f) -> vec2f {
  let size = bitcast<vec2u>(values) & vec2u(0x7fffffff);
  let finite = select(size, vec2u(), size >= vec2u(0x7f800000));
  peak = max(peak, max(finite.x, finite.y));
  return values;
}`;

// A complex value in one word: two signed 12-bit significands, and one 8-bit exponent that they share. The exponent is
// that of the larger part after rounding.
const SHARED_EXPONENT = `
fn packShared(value: vec2f) -> u32 {
  let size = bitcast<vec2u>(value) & vec2u(0x7fffffff);
  let exponent = clamp((max(size.x, size.y) + 0x1000) >> 23, 11u, 255u);
  let scaled = value * bitcast<f32>((264 - exponent) << 23);
  let units = bitcast<vec2u>(vec2i(round(clamp(scaled, vec2f(-2048f), vec2f(2048f)))));
  return (units.x << 20) | ((units.y & 0xfff) << 8) | exponent;
}
fn unpackShared(word: u32) -> vec2f {
  let exponent = word & 255;
  let unit = select((max(exponent, 10u) - 10) << 23, 0x7fc00000u, exponent == 255);
  return vec2f(bitcast<vec2i>(vec2u(word, word << 12)) >> vec2u(20)) * bitcast<f32>(unit);
}`;

/** A complex temporary has the size and the significands of two halves, and the range of f32. */
const COMPLEX_TEMPORARY: Format = {
  elementBytes: 4,
  type: 'u32',
  load: (array, position) => `unpackShared(${array}[${position}])`,
  store: (array, position, value) => `${array}[${position}] = packShared(${value});`,
};

/**
 * The format of an input or output: IEEE halves, multiplied by the port's scale as they are loaded or stored. Stores
 * also track the largest result, from which the host learns whether the output fitted.
 */
function portFormat(components: number, port: number, isOutput: boolean): Format {
  const scale = `scale${port}`;
  const packed = (pair: string): string => `packHalves(watched(${pair}) * ${scale})`;
  const unpacked = (word: string): string => `(unpackHalves(${word}) * ${scale})`;
  const scaling = {
    opening: `let ${scale} = scales.ports[${port}];`,
    closing: isOutput ? 'if (peak > atomicLoad(&scales.peak)) { atomicMax(&scales.peak, peak); }' : undefined,
  };
  if (components === 2) {
    return {
      elementBytes: 4,
      type: 'u32',
      scaling,
      load: (array, position) => unpacked(`${array}[${position}]`),
      store: (array, position, value) => `${array}[${position}] = ${packed(value)};`,
    };
  }
  const word = (array: string, position: string): string => `${array}[(${position}) / 2u]`;
  const shift = (position: string): string => `((${position}) % 2u * 16u)`;
  return {
    elementBytes: 2,
    type: isOutput ? 'atomic<u32>' : 'u32',
    scaling,
    load: (array, position) => `${unpacked(`${word(array, position)} >> ${shift(position)}`)}.x`,
    // Another thread may be writing the other half of the word, so only this half's bits are flipped.
    store(array, position, value) {
      const target = `&${word(array, position)}`;
      const flips = `(atomicLoad(${target}) ^ ${packed(`vec2f(${value})`)}) & (0xffffu << ${shift(position)})`;
      return `atomicXor(${target}, ${flips});`;
    },
    storeTwo: (array, position, pair) => `atomicStore(&${word(array, position)}, ${packed(pair)});`,
  };
}

/**
 * Inputs and outputs are halves, while registers and workgroup memory hold f32. A complex temporary is packed into one
 * word; a real one has no second part to share an exponent with, so it stays f32.
 */
export const HALF: Dialect = {
  ...FLOAT,
  arithmetic: { kind: 'f16' },
  declarations: HALVES + SHARED_EXPONENT,
  formatOf(buffer, port) {
    if (port) return portFormat(buffer.components, port.number, port.isOutput);
    return buffer.components === 2 ? COMPLEX_TEMPORARY : FLOAT.formatOf(buffer);
  },
  wire: {
    name: 'IEEE halves',
    scalarBytes: 2,
    isNarrow: true,
    encode: (values) => toHalves(values as Float32Array),
    decode: (bytes, count) => fromHalves(new Uint16Array(bytes, 0, count)),
  },
};

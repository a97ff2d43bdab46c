// IEEE 754 binary16, for engines that have no Float16Array.

export const LARGEST_HALF = 65504;
const LEAST_NORMAL_HALF = 2 ** -14;

/**
 * Converts to the bits of halves, rounding to nearest with ties to even. The result is padded to an even length, so
 * that it fills whole 32-bit words.
 */
export function toHalves(values: Float32Array): Uint16Array {
  const bits = new Int32Array(values.buffer, values.byteOffset, values.length);
  const halves = new Uint16Array(values.length + (values.length % 2));
  for (let at = 0; at < values.length; at++) {
    const size = bits[at] & 0x7fffffff;
    let half = 0x7e00;
    // A subnormal half is a whole number of units of 2⁻²⁴. Adding 2²³ leaves an f32 no bits for a fraction, so the
    // addition rounds that number correctly.
    if (size < 0x38800000) half = Math.fround(Math.abs(values[at]) * 2 ** 24 + 2 ** 23) - 2 ** 23;
    else if (size <= 0x7f800000) half = Math.min((size - 0x38000000 + 0xfff + ((size >> 13) & 1)) >> 13, 0x7c00);
    halves[at] = half | ((bits[at] >> 16) & 0x8000);
  }
  return halves;
}

let everyHalf: Float32Array | undefined;

export function fromHalves(halves: Uint16Array): Float32Array {
  everyHalf ??= Float32Array.from({ length: 2 ** 16 }, (_, half) => valueOfHalf(half));
  const [table, values] = [everyHalf, new Float32Array(halves.length)];
  for (let at = 0; at < halves.length; at++) values[at] = table[halves[at]];
  return values;
}

function valueOfHalf(half: number): number {
  const [sign, exponent, fraction] = [half & 0x8000 ? -1 : 1, (half >> 10) & 31, half & 1023];
  if (exponent === 31) return fraction === 0 ? sign * Infinity : Number.NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}

/** Two halves whose sum is the value, to 22 bits. */
export function splitIntoHalves(value: number): [number, number] {
  const nearest = (exact: number): number => valueOfHalf(toHalves(Float32Array.of(exact))[0]);
  return [nearest(value), nearest(value - nearest(value))];
}

/**
 * The power of two by which to multiply `count` values before storing them as halves, where `peak` is their largest
 * magnitude. The scale is 1 if no value would overflow, and if the values that become subnormal would together lose no
 * more than the rounding error of the peak.
 */
export function scaleForHalves(peak: number, count: number): number {
  if (peak === 0 || (peak <= LARGEST_HALF && peak >= LEAST_NORMAL_HALF * Math.sqrt(count))) return 1;
  // Both the scale and its reciprocal must be normal in f32.
  return 2 ** Math.min(14 - Math.floor(Math.log2(peak)), 126);
}

import { splitIntoHalves } from '@omnifft/core/backend';
import type { Dialect, Matrix } from './dialect.js';
import { FLOAT } from './float.js';

/** The matrix is multiplied by this before it is split, so that its low halves are not subnormal. */
const MATRIX_SCALE = 2 ** 10;

// This rounds to a half's precision with integer operations, since a compiler may cancel a conversion to f16 and back.
const NEAREST_HALF = `
fn nearestHalf(value: f32) -> f32 {
  return select(bitcast<f32>((bitcast<u32>(value) + 0x1000) & 0xffffe000), 0f, abs(value) < 0x1p-14f);
}`;

/**
 * Data is f32. Each butterfly scales its points by a power of two, and splits them and its matrix into high and low
 * halves. A product of two halves is exact in f32, where the sums are taken. Low times low is too small to matter.
 */
export const SPLIT_HALF: Dialect = {
  ...FLOAT,
  arithmetic: { kind: 'f16x2' },
  declarations: NEAREST_HALF,
  factors(vector, matrix) {
    const sizes = vector.map((value) => `bitcast<u32>(${value}) & 0x7fffffffu`);
    const piece = (which: number): Matrix =>
      matrix.map((row) => row.map((weight) => splitIntoHalves(weight * MATRIX_SCALE)[which]));
    return {
      type: 'f16',
      statements: [
        `let peak = ${sizes.reduce((most, size) => `max(${most}, ${size})`)};`,
        // The exponent is at least 25, so that `scale` and `restore` are finite even for a vector of zeros.
        'let exponent = max(peak >> 23, 25u);',
        // The scale brings the peak to between 2¹⁴ and 2¹⁵. A peak that is not finite becomes `restore`, so that it
        // spreads to the whole result as it would in f32.
        'let scale = bitcast<f32>((268 - exponent) << 23);',
        `let restore = bitcast<f32>(select((exponent - ${14 + Math.log2(MATRIX_SCALE)}) << 23, peak, exponent == 255));`,
        ...vector.flatMap((value, at) => [
          `let high${at} = nearestHalf(${value} * scale);`,
          `let low${at} = nearestHalf(${value} * scale - high${at});`,
        ]),
      ],
      vectors: ['high', 'low'].map((name) => vector.map((_, at) => `${name}${at}`)),
      matrices: [piece(0), piece(1)],
      // The two small terms are summed first, so that neither is rounded away against the large one.
      terms: [
        [1, 0],
        [0, 1],
        [0, 0],
      ],
      finish: (sum) => `${sum} * restore`,
    };
  },
};

import type { Precision } from '@omnifft/core';

export type FloatArray = Float32Array | Float64Array;

export interface PrecisionTraits {
  readonly HostArray: Float32ArrayConstructor | Float64ArrayConstructor;
  /** The greatest relative L2 error allowed in a transform of this many points. */
  bound(points: number): number;
  /**
   * A factor for the test signals. They have only 24 significant bits, so that one result of the oracle serves every
   * precision. Multiplying by the gain is exact and fills the rest of a wider significand, which exposes a backend that
   * rounds its input to f32.
   */
  readonly gain: number;
  /** A resident buffer has fewer bits than the host array, so it rounds what is written to it. */
  readonly roundsResidents?: boolean;
  /**
   * The least normal value and the largest value of a resident buffer. Set only if that range is narrower than f32's.
   */
  readonly residentRange?: readonly [number, number];
}

function floatingBound(epsilon: number): PrecisionTraits['bound'] {
  return (points) => 2 * epsilon * Math.sqrt(Math.log2(Math.max(points, 4)));
}

export const PRECISIONS: Record<Precision, PrecisionTraits> = {
  f32: { HostArray: Float32Array, bound: floatingBound(2 ** -23), gain: 1 },
  f64: { HostArray: Float64Array, bound: floatingBound(2 ** -52), gain: 0x1a3c5e79 / 2 ** 29 },
  f16: { HostArray: Float32Array, bound: () => 3e-3, gain: 1, roundsResidents: true, residentRange: [2 ** -14, 65504] },
  f16x2: { HostArray: Float32Array, bound: () => 5e-6, gain: 1 },
  f32x2: { HostArray: Float64Array, bound: () => 1e-13, gain: 0x1a3c5e79 / 2 ** 29, roundsResidents: true },
};

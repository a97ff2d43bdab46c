import { productError } from '../oracle/double-double.js';
import type { WideArray } from '../oracle/wide-array.js';

export interface Measurement {
  readonly error: number;
  readonly bound: number;
}

/** ‖actual − gain·expected‖ / ‖gain·expected‖, without rounding `expected` to doubles first. */
export function relativeError(actual: Float64Array, expected: WideArray, gain = 1): number {
  let [residual, energy] = [0, 0];
  for (let scalar = 0; scalar < actual.length; scalar++) {
    const high = gain * expected[2 * scalar];
    const low = gain * expected[2 * scalar + 1] + productError(gain, expected[2 * scalar], high);
    residual += (actual[scalar] - high - low) ** 2;
    energy += high * high;
  }
  return Math.sqrt(residual / energy);
}

/** The measurement whose error is the largest fraction of its bound. A NaN is worse than any number. */
export function worstOf(measurements: readonly Measurement[]): Measurement {
  return measurements.reduce((worst, next) =>
    Number.isNaN(next.error) || next.error / next.bound > worst.error / worst.bound ? next : worst,
  );
}

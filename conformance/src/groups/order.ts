import type { FourierSpec } from '@omnifft/core';
import type { Kind } from '../definition.js';
import { relativeError, worstOf } from '../harness/accuracy.js';
import { runFinite } from '../harness/guarded-run.js';
import { type Group, type Scenario, scenario } from '../harness/scenario.js';
import { laidOut, padded, reversed, spaced } from '../harness/strided.js';
import { type WideArray, widen } from '../oracle/wide-array.js';

/**
 * The magnitudes of the scalars, in ascending order, so that spectra can be compared whatever the order of their bins.
 * Sorting two arrays never increases the L2 distance between them, so the usual error bound still holds.
 */
function sortedMagnitudes(values: WideArray): WideArray {
  const scalars = Array.from({ length: values.length / 2 }, (_, scalar) => {
    const sign = Math.sign(values[2 * scalar]);
    return [sign * values[2 * scalar], sign * values[2 * scalar + 1]];
  });
  return Float64Array.from(scalars.sort((a, b) => a[0] - b[0] || a[1] - b[1]).flat());
}

/** The spectrum has the right values in some order, and the matching inverse gives back the signal. */
export function roundTrip(spec: FourierSpec, inverseKind: Kind): Scenario {
  return scenario(spec, `round trip through ${inverseKind}`, async (context) => {
    const [forward, inverse] = [await context.plan(spec), await context.plan({ ...spec, kind: inverseKind })];
    const signal = context.sample(forward);
    const spectrum = await runFinite(forward, signal);
    const expected = sortedMagnitudes(context.oracle.transform(spec, signal));
    return worstOf([
      { error: relativeError(spectrum.map(Math.abs).sort(), expected), bound: forward.bound },
      { error: relativeError(await runFinite(inverse, spectrum), widen(signal)), bound: forward.bound + inverse.bound },
    ]);
  });
}

/**
 * Two plans with the same shape and axes must put the bins in the same order, even if their strides and `realInput`
 * differ.
 */
export function sharedOrder(spec: FourierSpec): Scenario {
  return scenario(spec, 'the same order from real input, with other strides', async (context) => {
    const plain = await context.plan(spec);
    const other = await context.plan(laidOut({ ...spec, realInput: true }, reversed(padded), spaced));
    const signal = context.sample(other);
    const expected = widen(await runFinite(plain, signal));
    return { error: relativeError(await runFinite(other, signal), expected), bound: plain.bound + other.bound };
  });
}

export const order: Group = {
  name: 'order',
  scenarios: () => [
    ...[
      { shape: [64] },
      { shape: [105] },
      { shape: [107] },
      { shape: [2 ** 14] },
      { shape: [12, 20] },
      { shape: [48, 5], axes: [0] },
    ].flatMap((extent) => [
      roundTrip({ kind: 'fft', ...extent, order: 'any' }, 'ifft'),
      roundTrip({ kind: 'rfft', ...extent, order: 'any' }, 'irfft'),
    ]),
    // Unless a strategy is forced, only lines as long as these are left in an order other than the natural one.
    roundTrip({ kind: 'fft', shape: [2 ** 17], order: 'any' }, 'ifft'),
    roundTrip({ kind: 'rfft', shape: [2 ** 18], order: 'any' }, 'irfft'),
    sharedOrder({ kind: 'fft', shape: [2 ** 17], order: 'any' }),
  ],
};

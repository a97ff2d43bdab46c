import type { FourierSpec } from '@omnifft/core';
import { type Measurement, worstOf } from '../harness/accuracy.js';
import type { CaseContext, FourierPlanUnderTest } from '../harness/case-context.js';
import { ensure } from '../harness/failure.js';
import { runFinite } from '../harness/guarded-run.js';
import type { ArrayLocation } from '../harness/passing.js';
import { type Group, type Scenario, scenario } from '../harness/scenario.js';

/**
 * The least and largest magnitudes tested. Both are far outside the range of f16. They leave room in f32 for large sums
 * above, and for the low parts of the two-float precisions below.
 */
const WIDE_RANGE = [2 ** -60, 2 ** 60];

/**
 * In inverse transforms, and in prime lengths done by convolution, the unscaled intermediate values are far larger than
 * the input or the result.
 */
const SPECS: readonly FourierSpec[] = [
  { kind: 'fft', shape: [4096] },
  { kind: 'ifft', shape: [4096] },
  { kind: 'ifft', shape: [64, 64] },
  { kind: 'ifft', shape: [64, 12], layout: 'split' },
  { kind: 'irfft', shape: [48, 40] },
  { kind: 'rfft', shape: [1009], norm: 'forward' },
  { kind: 'fft', shape: [719], norm: 'ortho' },
];

const peakOf = (values: Float64Array): number => values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);

/**
 * Transforms noise twice: scaled as large, and then as small, as the range allows for both the signal and its
 * transform.
 */
async function checkRangeLimits(
  context: CaseContext,
  subject: FourierPlanUnderTest,
  location: ArrayLocation,
): Promise<Measurement> {
  const [least, largest] = (location === 'resident' && context.traits.residentRange) || WIDE_RANGE;
  const signal = context.sample(subject);
  const peaks = [peakOf(signal), peakOf(context.oracle.transform(subject.spec, signal))];
  const largestGain = 2 ** Math.floor(Math.log2((0.99 * largest) / Math.max(...peaks)));
  // The typical value of noise is about a quarter of its peak.
  const smallestGain = 2 ** Math.ceil(Math.log2((4 * least) / Math.min(...peaks)));
  const measurements: Measurement[] = [];
  for (const gain of [largestGain, smallestGain]) {
    const scaled = signal.map((value) => gain * value);
    measurements.push(
      context.measure(subject, signal, await runFinite(subject, scaled, { input: location, output: location }), gain),
    );
  }
  return worstOf(measurements);
}

function rangeScenario(spec: FourierSpec): Scenario {
  return scenario(spec, 'loud, quiet and silent', async (context) => {
    const subject = await context.plan(spec);
    const ofZeros = await runFinite(subject, context.sample(subject).fill(0));
    ensure(peakOf(ofZeros) === 0, 'the transform of zeros is not zero');
    return worstOf([
      await checkRangeLimits(context, subject, 'host'),
      await checkRangeLimits(context, subject, 'resident'),
    ]);
  });
}

export const range: Group = { name: 'range', scenarios: () => SPECS.map(rangeScenario) };

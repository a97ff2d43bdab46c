import type { FourierSpec } from '@omnifft/core';
import { type Measurement, worstOf } from '../harness/accuracy.js';
import { ensure } from '../harness/failure.js';
import { runFinite } from '../harness/guarded-run.js';
import type { Place } from '../harness/passing.js';
import type { Rig, Subject } from '../harness/rig.js';
import { type Group, type Scenario, scenario } from '../harness/scenario.js';

/** Far past the halves at both ends, with room in f32 for sums above and for the low parts of pairs below. */
const WIDE_RANGE = [2 ** -60, 2 ** 60];

/** In the inverses and the convolutions, the unscaled work in progress is far larger than the input or the result. */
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

/** Noise, as loud and then as quiet as the range allows both it and its transform to be. */
async function atBothEnds(rig: Rig, subject: Subject, place: Place): Promise<Measurement> {
  const [least, largest] = (place === 'resident' && rig.traits.residentRange) || WIDE_RANGE;
  const signal = rig.sample(subject);
  const peaks = [peakOf(signal), peakOf(rig.oracle.transform(subject.spec, signal))];
  const loud = 2 ** Math.floor(Math.log2((0.99 * largest) / Math.max(...peaks)));
  // The typical value of noise is about a quarter of its peak.
  const quiet = 2 ** Math.ceil(Math.log2((4 * least) / Math.min(...peaks)));
  const measurements: Measurement[] = [];
  for (const gain of [loud, quiet]) {
    const scaled = signal.map((value) => gain * value);
    measurements.push(
      rig.measure(subject, signal, await runFinite(subject, scaled, { input: place, output: place }), gain),
    );
  }
  return worstOf(measurements);
}

function throughTheRange(spec: FourierSpec): Scenario {
  return scenario(spec, 'loud, quiet and silent', async (rig) => {
    const subject = await rig.plan(spec);
    const silence = await runFinite(subject, rig.sample(subject).fill(0));
    ensure(peakOf(silence) === 0, 'the transform of zeros is not zero');
    return worstOf([await atBothEnds(rig, subject, 'host'), await atBothEnds(rig, subject, 'resident')]);
  });
}

export const range: Group = { name: 'range', scenarios: () => SPECS.map(throughTheRange) };

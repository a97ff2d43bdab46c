import type { FourierSpec, Norm } from '@omnifft/core';
import type { Kind } from '../definition.js';
import { worstOf } from '../harness/accuracy.js';
import { runFinite } from '../harness/guarded-run.js';
import { againstOracle, type Group, type Scenario, scenario } from '../harness/scenario.js';

const KINDS: readonly Kind[] = ['fft', 'ifft', 'rfft', 'irfft', 'hfft', 'ihfft'];
const NORMS: readonly Norm[] = ['backward', 'ortho', 'forward'];

/** As in scipy, the imaginary parts of the DC and Nyquist bins have no effect, whatever they hold. */
function ignoresImaginaryEnds(spec: FourierSpec): Scenario {
  return scenario(spec, 'imaginary parts of DC and Nyquist', async (context) => {
    const subject = await context.plan(spec);
    const [length, bins] = [spec.shape[1], subject.input.shape[1]];
    const isIgnored = (scalar: number): boolean => scalar % 2 === 1 && (2 * ((scalar >> 1) % bins)) % length === 0;
    const signal = context.sample(subject);
    const measurements = [];
    for (const junk of [2 ** 60, Number.NaN]) {
      const corrupted = signal.map((value, scalar) => (isIgnored(scalar) ? junk : value));
      measurements.push(context.measure(subject, signal, await runFinite(subject, corrupted)));
    }
    return worstOf(measurements);
  });
}

export const kinds: Group = {
  name: 'kinds',
  scenarios: () => [
    ...[[1], [24], [37], [6, 15]].flatMap((shape) =>
      KINDS.flatMap((kind) => NORMS.map((norm) => againstOracle({ kind, shape, norm }))),
    ),
    // The norm counts the transformed points, not the batch.
    ...KINDS.map((kind) => againstOracle({ kind, shape: [5, 3, 8], axes: [2, 0], norm: 'ortho' })),
    ...(['fft', 'ifft'] as const).flatMap((kind) => [
      ...[[1], [2], [9], [64], [101], [1000], [6, 10], [5, 4, 7]].map((shape) =>
        againstOracle({ kind, shape, realInput: true }),
      ),
      againstOracle({ kind, shape: [12, 5], axes: [0], realInput: true, norm: 'ortho' }),
      againstOracle({ kind, shape: [8, 3, 6], axes: [2, 0], realInput: true, layout: 'split' }),
    ]),
    ...(['irfft', 'hfft'] as const).flatMap((kind) =>
      [1, 2, 8, 15, 47, 64, 94, 225, 1024].map((length) =>
        ignoresImaginaryEnds({ kind, shape: [3, length], axes: [1] }),
      ),
    ),
  ],
};

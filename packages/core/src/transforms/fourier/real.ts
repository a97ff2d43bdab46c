import { reflected } from '../../ir/affine.js';
import { conj, within } from '../../ir/expressions.js';
import type { DftJob, Sink } from '../../planner/recipes/rule.js';
import { guardedWrites } from '../../planner/rules/views.js';
import type { Fourier } from './fourier.js';

/**
 * The rules know only two real transforms: forward to the half spectrum, and inverse from it. This expresses every
 * other real transform as one of those two, by conjugating or mirroring the spectrum.
 */
export function asPlainReal(job: DftJob, { form, direction }: Fourier, length: number): DftJob {
  if (form === 'half-to-real') {
    return { ...job, direction: -1, source: direction === -1 ? job.source : (bin) => conj(job.source(bin)) };
  }
  const sink: Sink = direction === 1 ? job.sink : (bin, value) => job.sink(bin, conj(value));
  const mirrored: Sink = (bin, value) => [
    ...sink(bin, value),
    ...guardedWrites(sink(reflected(bin, length), conj(value)), within(bin, 1, (length + 1) >> 1)),
  ];
  return { ...job, direction: 1, sink: form === 'real-to-full' ? mirrored : sink };
}

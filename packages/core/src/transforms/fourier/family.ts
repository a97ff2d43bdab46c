import { axesOrAll } from '../../problem/fields.js';
import type { Family, StoredArray } from '../family.js';
import { FOURIER_KINDS, fourierProblem } from './problem.js';
import type { FourierSpec } from './spec.js';

export { fourierSum } from './chirp-sum.js';
export { fourierProblem, oneAxisProblem } from './problem.js';
export type { FourierInput, FourierOutput, FourierSpec, Split } from './spec.js';

/** Discrete Fourier transforms of complex and real data. */
export const fourier = {
  kinds: FOURIER_KINDS,
  problemOf: fourierProblem,
  loadChunking: () => import('./chunks/index.js'),
  files: { keys: ['axes' as const, 'norm' as const], fieldsFor },
} satisfies Family<FourierSpec>;

/**
 * The fields of a spec that follow from a file. As in `irfft`, a half spectrum is assumed to have an even real length.
 */
function fieldsFor({ kind, axes }: FourierSpec, { shape, isComplex }: StoredArray): Partial<FourierSpec> {
  if (kind === 'fft' || kind === 'ifft') return { shape, realInput: !isComplex };
  if (kind === 'rfft' || kind === 'ihfft') return { shape };
  const halved = axesOrAll(axes, shape.length).at(-1) ?? shape.length - 1;
  return { shape: shape.with(halved, Math.max(1, 2 * (shape[halved] - 1))) };
}

import type { HostArray } from '../../../math/ring.js';
import { unitRoot } from '../../../math/roots.js';
import type { Draft } from '../../../planner/draft.js';
import type { ArrayLayout } from '../../../problem/layout.js';
import { emitFourier } from '../emit.js';
import type { Fourier } from '../fourier.js';

/** A Fourier transform in natural order, without its arrays. */
export type Dft = Omit<Fourier, 'input' | 'output' | 'order'>;

/** A transform along one axis of an array. */
export interface AxisDft extends Omit<Dft, 'axes'> {
  readonly axis: number;
}

export function isHalved({ form }: Pick<Dft, 'form'>): boolean {
  return form === 'real-to-half' || form === 'half-to-real';
}

/** Emits a transform between two arrays of a chunk, taking its shape from those arrays. */
export function emitOnChunk(
  transform: Omit<Dft, 'shape'>,
  input: ArrayLayout,
  output: ArrayLayout,
  draft: Draft,
): void {
  const { shape } = transform.form === 'half-to-real' ? output : input;
  const form = transform.form === 'complex' && input.element === 'scalar' ? 'real-to-full' : transform.form;
  emitFourier({ ...transform, form, shape, order: 'natural', input, output }, draft);
}

/** Writes the first `count` powers of W(order)^exponent, as complex values from the element `at`. */
export function writePowers(values: HostArray, at: number, count: number, order: number, exponent: number): void {
  for (let power = 0; power < count; power++) {
    const root = unitRoot(order, power * exponent);
    values[2 * (at + power)] = root[0];
    values[2 * (at + power) + 1] = root[1];
  }
}

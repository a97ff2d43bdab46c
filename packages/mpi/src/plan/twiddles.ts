import { unitRoot } from '@omnifft/core/internal';
import type { Values } from '../values.js';

/**
 * The twiddle factors W^(line·plane) that the six-step algorithm applies between its two transforms, for slices that
 * are laid out as [line][plane]. Each factor is the root for the slice's first plane times an entry of a table that all
 * slices share. That is a single product, so no rounding error accumulates.
 */
export class Twiddles {
  private readonly sign: number;
  /** W^(line·plane) for each line and each plane within a slice, with real and imaginary parts interleaved. */
  private readonly planeRoots: Float64Array;

  constructor(
    private readonly length: number,
    isInverse: boolean,
    lines: number,
    private readonly thickness: number,
  ) {
    this.sign = isInverse ? -1 : 1;
    this.planeRoots = new Float64Array(2 * lines * thickness);
    for (let line = 0, at = 0; line < lines; line++) {
      for (let plane = 0; plane < thickness; plane++, at += 2) {
        this.planeRoots.set(unitRoot(length, this.sign * line * plane), at);
      }
    }
  }

  apply(slice: Values, firstPlane: number, planes: number): void {
    const { length, sign, thickness, planeRoots } = this;
    for (let line = 0, at = 0; at < slice.length; line++) {
      const root = unitRoot(length, line * firstPlane);
      const rootRe = root[0];
      const rootIm = sign * root[1];
      for (let entry = 2 * line * thickness, end = at + 2 * planes; at < end; at += 2, entry += 2) {
        const re = rootRe * planeRoots[entry] - rootIm * planeRoots[entry + 1];
        const im = rootRe * planeRoots[entry + 1] + rootIm * planeRoots[entry];
        const x = slice[at];
        const y = slice[at + 1];
        slice[at] = x * re - y * im;
        slice[at + 1] = x * im + y * re;
      }
    }
  }
}

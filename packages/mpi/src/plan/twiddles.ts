import { unitRoot } from '@omnifft/core/internal';
import type { Extent } from '../layout/box.js';
import type { Values } from '../values.js';

/**
 * The factors W^(row·column) between the two transforms of a long line. Each is the product of a coarse root and a fine
 * one, in doubles: two tables of √N stand in for one of N, and no error builds up along a row.
 */
export class Twiddles {
  private readonly coarse: Float64Array;
  private readonly fine: Float64Array;

  constructor(length: number, isInverse: boolean) {
    const table = (count: number, step: number): Float64Array => {
      const roots = new Float64Array(2 * count);
      for (let at = 0; at < count; at++) roots.set(unitRoot(length, isInverse ? -at * step : at * step), 2 * at);
      return roots;
    };
    const span = Math.ceil(Math.sqrt(length));
    this.fine = table(span, 1);
    this.coarse = table(span, span);
  }

  /** Multiplies a dense block of the matrix, which has `inner` as its contiguous axis. */
  apply(data: Values, { start, shape }: Extent, inner: number): void {
    const { coarse, fine } = this;
    const span = fine.length / 2;
    const [outer, width] = [1 - inner, shape[inner]];
    for (let line = start[outer], at = 0; line < start[outer] + shape[outer]; line++) {
      // The exponent grows by `line` at each element. It is kept as two digits in base `span`.
      const [highStep, lowStep] = [Math.floor(line / span) | 0, (line % span) | 0];
      let high = Math.floor((line * start[inner]) / span) | 0;
      let low = ((line * start[inner]) % span) | 0;
      for (const end = at + 2 * width; at < end; at += 2) {
        const re = coarse[2 * high] * fine[2 * low] - coarse[2 * high + 1] * fine[2 * low + 1];
        const im = coarse[2 * high] * fine[2 * low + 1] + coarse[2 * high + 1] * fine[2 * low];
        const x = data[at];
        const y = data[at + 1];
        data[at] = x * re - y * im;
        data[at + 1] = x * im + y * re;
        high += highStep;
        low += lowStep;
        if (low >= span) {
          low -= span;
          high++;
        }
      }
    }
  }
}

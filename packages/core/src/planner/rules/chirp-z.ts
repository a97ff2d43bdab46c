import { type Index, reflected, sum, ZERO } from '../../ir/affine.js';
import { add, complexTable, conj, constant, entry, load, mul, re, store, times, within } from '../../ir/expressions.js';
import type { Expr } from '../../ir/nodes.js';
import { writeChirp } from '../../math/chirp.js';
import type { Builder } from '../recipes/builder.js';
import { binsOf, type DftJob, ONE_LINE, type Rule, type Source } from '../recipes/rule.js';
import { call, lineByLine, subroutineFor, swapped } from './subroutine.js';
import { guarded } from './views.js';

/**
 * Bluestein's identity, as in bluestein.ts, arranged for a length that may never come again. The convolution's
 * transforms are a subroutine that many lengths share, and the same subroutine computes the chirp's spectrum, which the
 * host would take far longer to do. The numbers of inputs and outputs may differ, so that a real transform pays only for
 * its half spectrum.
 */
export const chirpZ: Rule = /* @__PURE__ */ lineByLine(({ length, parts: [passes] }, job, builder) => {
  const { inputs, outputs, source, sink } = asHalfSum(job, length);
  const routine = subroutineFor(passes, builder);
  const padded = passes.length;
  const writeTo = (values: Float64Array): Float64Array => writeChirp(values, 2 * length, job.direction);
  const chirp = { ...complexTable('chirp', length, () => writeTo(new Float64Array(2 * length))), writeTo };
  const fill = (into: Builder, from: number, to: number, valueAt: (position: Index) => Expr): void =>
    into.map(ONE_LINE, to - from, (at) => {
      const position = sum(at, from);
      return [store(routine.input, position, valueAt(position))];
    });
  const zero = (): Expr => constant(0);

  const response = builder.precomputed(padded, (inside, buffer) => {
    fill(inside, 0, outputs, (at) => conj(entry(chirp, at)));
    fill(inside, outputs, padded - inputs + 1, zero);
    fill(inside, padded - inputs + 1, padded, (at) => conj(entry(chirp, reflected(at, padded))));
    const spectrum = call(routine, inside);
    inside.map(ONE_LINE, padded, (bin) => [store(buffer, bin, times(spectrum(bin), 1 / padded))]);
  });

  fill(builder, 0, inputs, (at) => mul(source(at), entry(chirp, at)));
  fill(builder, inputs, padded, zero);
  const result = call(routine, builder);
  fill(builder, 0, padded, (bin) => swapped(mul(result(bin), load(response, bin))));
  call(routine, builder);
  const binAt = (bin: Index): Expr => mul(swapped(result(bin)), entry(chirp, bin));
  // The sum of real data is real, but the convolution gives it a rounding error as its imaginary part.
  const first = Number(job.real && job.direction === 1);
  builder.map(ONE_LINE, first, () => sink(ZERO, re(binAt(ZERO))));
  builder.map(ONE_LINE, outputs - first, (at) => sink(sum(at, first), binAt(sum(at, first))));
});

/** The least length of a convolution that gives a transform of this length. A real one must be of odd length. */
export function leastChirpLength(length: number, real: boolean): number {
  return length + (real ? binsOf(length) : length) - 1;
}

/**
 * Restates a real transform of odd length as a complex sum with fewer outputs or fewer inputs. In the inverse, each bin
 * but the first also stands for its conjugate, which doubles the real part of its term and cancels the imaginary part.
 */
function asHalfSum(job: DftJob, length: number): Pick<DftJob, 'source' | 'sink'> & { inputs: number; outputs: number } {
  const { real, direction, source, sink } = job;
  const bins = real ? binsOf(length) : length;
  if (!real || direction === 1) return { inputs: length, outputs: bins, source, sink };
  const doubled: Source = (bin) =>
    add(guarded(re(source(bin)), within(bin, 0, 1)), times(guarded(source(bin), within(bin, 1, bins)), 2));
  return { inputs: bins, outputs: length, source: doubled, sink: (at, value) => sink(at, re(value)) };
}

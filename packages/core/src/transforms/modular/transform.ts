import { along, scaled, sum } from '../../ir/affine.js';
import { add, entry, filled, mul, realTable, root } from '../../ir/expressions.js';
import type { Table } from '../../ir/nodes.js';
import { multiplyMod, primeFactors } from '../../math/integers.js';
import { ringOf } from '../../math/ring.js';
import { ONE_LINE } from '../../planner/recipes/rule.js';
import { across, emitSmooth, type FieldContext, type FieldJob } from './field.js';
import { emitWrappedProduct } from './product.js';

/** Up to this length, the sum that defines the transform is quicker than a convolution. */
const LONGEST_SUMMED = 100;

/**
 * An unnormalised transform of any length for which the field has a root. Rader's and Bluestein's rules need roots of
 * other orders too, so the prime factors that are not radices are split off and done here.
 */
export function emitFieldTransform(length: number, job: FieldJob, context: FieldContext): void {
  const { radices } = context.chooser.search.target;
  const awkward = primeFactors(length).findLast((prime) => !radices.includes(prime));
  if (awkward === undefined) emitSmooth(length, job, context);
  else if (awkward < length) emitSplit(awkward, length / awkward, job, context);
  else if (length <= LONGEST_SUMMED) emitSummed(length, job, context);
  else emitChirped(length, job, context);
}

/**
 * A Cooley–Tukey split. The awkward prime is transformed last, when the bins of the other factor lie side by side and
 * form its batch.
 */
function emitSplit(
  prime: number,
  height: number,
  { lines, direction, source, sink }: FieldJob,
  context: FieldContext,
): void {
  const { builder } = context;
  const [column, row] = [builder.loop('c', prime), builder.loop('r', height)];
  const transposed = builder.temporary(lines, prime * height);
  const columns: FieldJob = {
    direction,
    lines: across(lines, column),
    source: (point) => source(sum(scaled(point, prime), along(column))),
    sink: (bin, value) =>
      transposed.sink(sum(along(column, height), bin), mul(value, root(prime * height, along(column, direction), bin))),
  };
  const rows: FieldJob = {
    direction,
    lines: across(lines, row),
    source: (point) => transposed.source(sum(scaled(point, height), along(row))),
    sink: (bin, value) => sink(sum(scaled(bin, height), along(row)), value),
  };
  emitFieldTransform(height, columns, context);
  emitFieldTransform(prime, rows, context);
}

function emitSummed(length: number, { lines, direction, source, sink }: FieldJob, { builder }: FieldContext): void {
  const copy = builder.temporary(lines, length);
  builder.map(lines, length, (point) => copy.sink(point, source(point)));
  builder.map(lines, length, (bin) => {
    const terms = Array.from({ length }, (_, point) =>
      mul(copy.source(sum(point)), root(length, bin, sum(direction * point))),
    );
    return sink(bin, terms.reduce(add));
  });
}

/**
 * Bluestein's algorithm, from jk = (j² + k² − (k − j)²)/2. Modulo an odd length the exponents can be halved exactly, so
 * the chirp's period is the length itself.
 */
function emitChirped(length: number, { lines, direction, source, sink }: FieldJob, context: FieldContext): void {
  const chirpOf = (name: string, sign: number): Table =>
    realTable(name, length, () => {
      const ring = ringOf(context.field);
      const exponent = (at: number): number => multiplyMod(multiplyMod(at, at, length), (length + 1) / 2, length);
      return filled(new Float64Array(length), (at) => ring.root(length, sign * exponent(at))[0]);
    });
  const [chirp, kernel] = [chirpOf('chirp', direction), chirpOf('kernel', -direction)];
  // The kernel is copied to a buffer, because a product pads its factors with guards, which only loads can carry.
  const copy = context.builder.temporary(ONE_LINE, length);
  context.builder.map(ONE_LINE, length, (at) => copy.sink(at, entry(kernel, at)));
  emitWrappedProduct(
    length,
    'cyclic',
    {
      factors: [
        { lines, source: (at) => mul(source(at), entry(chirp, at)) },
        { lines: ONE_LINE, source: copy.source },
      ],
      lines,
      sink: (bin, value) => sink(bin, mul(value, entry(chirp, bin))),
    },
    context,
  );
}

import { type Index, reflected, scaled, sum, ZERO } from '../../ir/affine.js';
import { add, complexTable, conj, entry, im, mul, pack, re, sampled, sub } from '../../ir/expressions.js';
import type { Expr, Write } from '../../ir/nodes.js';
import type { Element } from '../../math/ring.js';
import { unitRoot } from '../../math/roots.js';
import type { Builder } from '../recipes/builder.js';
import type { Recipe } from '../recipes/recipe.js';
import { type Candidate, composed, type DftJob, type Lines, type Rule, type Task } from '../recipes/rule.js';
import type { Search } from '../recipes/search.js';
import { binAt, digitsOf, placeValues } from './digits.js';

/**
 * Transforms real data of even length N as complex data of length N/2, with the even samples as real parts and the odd
 * samples as imaginary parts. Bins k and N/2 − k of the complex transform are linear combinations of the same two bins
 * of the real transform, and one more pass separates ("untangles") them.
 */
export const halfLength: Rule = {
  propose(task, search) {
    if (!task.real || task.length % 2 === 1) return [];
    return [halfLengthOver(search.best({ ...task, real: false, length: task.length / 2 }), task, search)];
  },

  emit(recipe, job, builder) {
    if (job.direction === 1) emitToSpectrum(recipe, job, builder);
    else emitFromSpectrum(recipe, job, builder);
  },
};

/**
 * The candidate for a real transform, given the candidate for its complex transform of half the length. The half
 * spectrum is in the same order as that complex spectrum, with bin N/2 added at the end.
 */
export function halfLengthOver(packed: Candidate, task: Task, search: Search): Candidate {
  const run = (task.length / 2) * task.width;
  const untangling =
    (task.length / 2) * search.passCost(task, { radix: 2, twiddled: true, readRun: run, writeRun: run });
  return composed('half-length', task, [packed], packed.cost + untangling + search.passCost(task, { radix: 1 }));
}

const at = (position: number): Index => sum(position);

/**
 * Emits the writes for each pair of bins k and N/2 − k, and returns the position of bin N/4 if there is such a bin.
 * That bin is its own partner, so the caller handles it along with bins 0 and N/2. In digit-reversed order, the
 * positions with the same number of leading zero digits form a range in which partners mirror each other. In natural
 * order there is one such range, which holds every position but the first.
 */
function mapPairs(
  packed: Recipe,
  lines: Lines,
  builder: Builder,
  [name, weightOf]: [string, (bin: number) => Element],
  writesFor: (own: Index, partner: Index, weight: Expr) => Write[],
): Index | undefined {
  const digits = digitsOf(packed);
  let middle: Index | undefined;
  for (const [digit, from] of placeValues(digits).entries()) {
    const to = from * digits[digit];
    const pairs = (to - from) >> 1;
    const weights = complexTable(name, pairs, () =>
      sampled(pairs, (pair) => weightOf(digits.length > 1 ? binAt(from + pair, digits) : from + pair)),
    );
    builder.map(lines, pairs, (pair) => writesFor(sum(pair, from), reflected(pair, to - 1), entry(weights, pair)));
    if ((to - from) % 2 === 1) middle = at(from + pairs);
  }
  return middle;
}

function emitToSpectrum({ length, parts: [packed] }: Recipe, { lines, source, sink }: DftJob, builder: Builder): void {
  const half = length / 2;
  const tangled = builder.temporary(lines, half);
  builder.emit(packed, {
    real: false,
    direction: 1,
    lines,
    source: (point) => pack(source(scaled(point, 2)), source(sum(scaled(point, 2), 1))),
    sink: tangled.sink,
  });

  // ½(1 − i·W^k)
  const weightOf = (bin: number): Element => {
    const root = unitRoot(length, bin);
    return [(1 + root[1]) / 2, -root[0] / 2];
  };
  const middle = mapPairs(packed, lines, builder, ['untangle', weightOf], (bin, partner, weight) => {
    const [own, other] = [tangled.source(bin), conj(tangled.source(partner))];
    const moved = mul(sub(own, other), weight);
    return [...sink(bin, add(other, moved)), ...sink(partner, conj(sub(own, moved)))];
  });
  builder.map(lines, 1, () => {
    const sums = tangled.source(ZERO);
    const unpaired = middle ? sink(middle, conj(tangled.source(middle))) : [];
    return [...sink(ZERO, add(re(sums), im(sums))), ...unpaired, ...sink(at(half), sub(re(sums), im(sums)))];
  });
}

function emitFromSpectrum(
  { length, parts: [packed] }: Recipe,
  { lines, source, sink }: DftJob,
  builder: Builder,
): void {
  const half = length / 2;
  const tangled = builder.temporary(lines, half);

  // i·W^−k
  const weightOf = (bin: number): Element => unitRoot(4 * length, -4 * bin - length);
  const middle = mapPairs(packed, lines, builder, ['tangle', weightOf], (bin, partner, weight) => {
    const [own, other] = [source(bin), conj(source(partner))];
    const [even, odd] = [add(own, other), mul(sub(own, other), weight)];
    return [...tangled.sink(bin, add(even, odd)), ...tangled.sink(partner, conj(sub(even, odd)))];
  });
  builder.map(lines, 1, () => {
    const [first, last] = [source(ZERO), source(at(half))];
    const writes = tangled.sink(ZERO, pack(add(first, last), sub(first, last)));
    if (!middle) return writes;
    const unpaired = conj(source(middle));
    return [...writes, ...tangled.sink(middle, add(unpaired, unpaired))];
  });

  builder.emit(packed, {
    real: false,
    direction: -1,
    lines,
    source: tangled.source,
    sink: (point, value) => [...sink(scaled(point, 2), re(value)), ...sink(sum(scaled(point, 2), 1), im(value))],
  });
}

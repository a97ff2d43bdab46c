import { type Index, reflected, scaled, sum, ZERO } from '../ir/affine.js';
import { add, complexTable, conj, entry, im, mul, pack, re, sampled, sub } from '../ir/expressions.js';
import type { Write } from '../ir/nodes.js';
import { unitRoot } from '../math/roots.js';
import type { Builder } from '../planner/builder.js';
import type { Recipe } from '../planner/recipe.js';
import { composed, type Job, type Rule } from './rule.js';

/**
 * Real data of even length as complex data of half the length, the even samples being the real parts. Bins k and
 * N/2 − k of that transform hold the same two bins of the real one, tangled.
 */
export const halfLength: Rule = {
  propose(task, search) {
    if (!task.real || task.length % 2 === 1) return [];
    const half = task.length / 2;
    const packed = search.best({ ...task, real: false, length: half });
    const untangling =
      half *
      search.passCost(task, { radix: 2, twiddled: true, readRun: half * task.width, writeRun: half * task.width });
    return [composed('half-length', task, [packed], packed.cost + untangling + search.passCost(task, { radix: 1 }))];
  },

  emit(recipe, job, builder) {
    if (job.direction === 1) emitToSpectrum(recipe, job, builder);
    else emitFromSpectrum(recipe, job, builder);
  },
};

const at = (position: number): Index => sum(position);

/** Pairs k from 1 with N/2 − k. Bins 0, N/4 and N/2 have no partner. */
function pairsOf(half: number): number {
  return (half - 1) >> 1;
}

function emitToSpectrum({ length, parts: [packed] }: Recipe, { lines, source, sink }: Job, builder: Builder): void {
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
  const weights = complexTable('untangle', pairsOf(half), () =>
    sampled(pairsOf(half), (pair) => {
      const root = unitRoot(length, pair + 1);
      return [(1 + root[1]) / 2, -root[0] / 2];
    }),
  );
  builder.map(lines, pairsOf(half), (pair) => {
    const [bin, partner] = [sum(pair, 1), reflected(pair, half - 1)];
    const [own, other] = [tangled.source(bin), conj(tangled.source(partner))];
    const moved = mul(sub(own, other), entry(weights, pair));
    return [...sink(bin, add(other, moved)), ...sink(partner, conj(sub(own, moved)))];
  });
  builder.map(lines, 1, () => {
    const sums = tangled.source(ZERO);
    const middle: Write[] = half % 2 === 0 ? sink(at(half / 2), conj(tangled.source(at(half / 2)))) : [];
    return [...sink(ZERO, add(re(sums), im(sums))), ...middle, ...sink(at(half), sub(re(sums), im(sums)))];
  });
}

function emitFromSpectrum({ length, parts: [packed] }: Recipe, { lines, source, sink }: Job, builder: Builder): void {
  const half = length / 2;
  const tangled = builder.temporary(lines, half);

  // i·W^−k
  const weights = complexTable('tangle', pairsOf(half), () =>
    sampled(pairsOf(half), (pair) => unitRoot(4 * length, -4 * (pair + 1) - length)),
  );
  builder.map(lines, pairsOf(half), (pair) => {
    const [bin, partner] = [sum(pair, 1), reflected(pair, half - 1)];
    const [own, other] = [source(bin), conj(source(partner))];
    const [even, odd] = [add(own, other), mul(sub(own, other), entry(weights, pair))];
    return [...tangled.sink(bin, add(even, odd)), ...tangled.sink(partner, conj(sub(even, odd)))];
  });
  builder.map(lines, 1, () => {
    const [first, last] = [source(ZERO), source(at(half))];
    const writes = tangled.sink(ZERO, pack(add(first, last), sub(first, last)));
    if (half % 2 === 1) return writes;
    const middle = conj(source(at(half / 2)));
    return [...writes, ...tangled.sink(at(half / 2), add(middle, middle))];
  });

  builder.emit(packed, {
    real: false,
    direction: -1,
    lines,
    source: tangled.source,
    sink: (point, value) => [...sink(scaled(point, 2), re(value)), ...sink(sum(scaled(point, 2), 1), im(value))],
  });
}

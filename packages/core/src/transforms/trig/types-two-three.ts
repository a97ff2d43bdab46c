import { type Index, reflected, scaled } from '../../ir/affine.js';
import { add, complexTable, conj, entry, im, mul, pack, re, sampled, times, within } from '../../ir/expressions.js';
import type { Guard, Table } from '../../ir/nodes.js';
import { unitRoot } from '../../math/roots.js';
import { binsOf, type Sink, type Source } from '../../planner/recipes/rule.js';
import { guarded, guardedWrites } from '../../planner/rules/views.js';
import { cosineSource, type TrigLine } from './line.js';

// Makhoul's algorithm takes the even points in order and then the odd points backward. Bin k of their real DFT,
// multiplied by W(4N)^k, holds bins k and N − k of the DCT-II. The DST-II is the DCT-II of the signal with its odd
// points negated, read in reverse. Type 3 is the transpose of type 2.

/** The point that belongs at a place of the DFT's signal: an even one in its first half, and an odd one in its second. */
function halvesAt({ length, isSine }: TrigLine, place: Index): { point: Index; guard: Guard; sign: number }[] {
  const evens = (length + 1) >> 1;
  return [
    { point: scaled(place, 2), guard: within(place, 0, evens), sign: 1 },
    { point: reflected(scaled(place, 2), 2 * length - 1), guard: within(place, evens, length), sign: isSine ? -1 : 1 },
  ];
}

function twiddlesOf({ length }: TrigLine, scale: number, atZero: number): Table {
  return complexTable('turns', binsOf(length), () =>
    sampled(binsOf(length), (bin) => {
      const root = unitRoot(4 * length, bin);
      return bin === 0 ? [scale * atZero, 0] : [scale * root[0], scale * root[1]];
    }),
  );
}

export function emitTypeTwo(line: TrigLine): void {
  const { draft, sweep, length, isSine, isOrthogonal, scale } = line;
  const twiddles = twiddlesOf(line, 2 * scale, isOrthogonal ? Math.SQRT1_2 : 1);
  const output: Sink = isSine ? (bin, value) => line.sink(reflected(bin, length - 1), value) : line.sink;
  const sink: Sink = (bin, value) => {
    const twiddled = mul(value, entry(twiddles, bin));
    const partner = output(reflected(bin, length), im(conj(twiddled)));
    return [...output(bin, re(twiddled)), ...guardedWrites(partner, within(bin, 1, (length + 1) >> 1))];
  };
  const source: Source = (at) =>
    halvesAt(line, at)
      .map(({ point, guard, sign }) => times(guarded(line.source(point), guard), sign))
      .reduce(add);
  draft.builder.emit(draft.chooser.transform(sweep, length, true), {
    real: true,
    direction: 1,
    lines: sweep.lines,
    source,
    sink,
  });
}

export function emitTypeThree(line: TrigLine): void {
  const { draft, sweep, length, isOrthogonal, scale } = line;
  const twiddles = twiddlesOf(line, scale, isOrthogonal ? Math.SQRT2 : 1);
  const input = cosineSource(line);
  const source: Source = (bin) => {
    const partner = guarded(input(reflected(bin, length)), within(bin, 1, length));
    return conj(mul(pack(input(bin), partner), entry(twiddles, bin)));
  };
  const sink: Sink = (at, value) =>
    halvesAt(line, at).flatMap(({ point, guard, sign }) =>
      guardedWrites(line.sink(point, times(re(value), sign)), guard),
    );
  draft.builder.emit(draft.chooser.transform(sweep, length, true), {
    real: true,
    direction: -1,
    lines: sweep.lines,
    source,
    sink,
  });
}

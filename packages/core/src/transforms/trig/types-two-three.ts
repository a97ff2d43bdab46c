import { type Index, reflected, scaled, sum } from '../../ir/affine.js';
import { add, complexTable, conj, entry, im, mul, pack, re, sampled, times, within } from '../../ir/expressions.js';
import type { Table } from '../../ir/nodes.js';
import { unitRoot } from '../../math/roots.js';
import type { Builder } from '../../planner/builder.js';
import type { Recipe } from '../../planner/recipe.js';
import { binsOf, type Lines, type Sink, type Source } from '../../rules/rule.js';
import { insideTile } from '../../rules/tile.js';
import { guarded, guardedWrites } from '../../rules/views.js';
import { cosineSource, type TrigLine } from './line.js';

// Makhoul: take the even points in order and then the odd ones backward. Bin k of their real DFT, turned by W(4N)^k,
// holds bins k and N − k of the DCT-II. The DST-II is that of the signal with its odd points negated, in reverse.
// Type 3 is the transpose.

/** Points 2j + parity, for j from 0 to count − 1, and where they go. */
interface Half {
  readonly count: number;
  readonly sign: number;
  point(j: Index): Index;
  /** From j to the place in the DFT's signal, and also back. */
  place(j: Index): Index;
}

function halvesOf({ length, isSine }: TrigLine): Half[] {
  return [
    { count: (length + 1) >> 1, sign: 1, point: (j) => scaled(j, 2), place: (j) => j },
    {
      count: length >> 1,
      sign: isSine ? -1 : 1,
      point: (j) => sum(scaled(j, 2), 1),
      place: (j) => reflected(j, length - 1),
    },
  ];
}

function turnsOf({ length }: TrigLine, scale: number, atZero: number): Table {
  return complexTable('turns', binsOf(length), () =>
    sampled(binsOf(length), (bin) => {
      const root = unitRoot(4 * length, bin);
      return bin === 0 ? [scale * atZero, 0] : [scale * root[0], scale * root[1]];
    }),
  );
}

export function emitTypeTwo(line: TrigLine): void {
  const { draft, sweep, length, isSine, isOrthogonal, scale } = line;
  const turns = turnsOf(line, 2 * scale, isOrthogonal ? Math.SQRT1_2 : 1);
  const output: Sink = isSine ? (bin, value) => line.sink(reflected(bin, length - 1), value) : line.sink;
  const sink: Sink = (bin, value) => {
    const turned = mul(value, entry(turns, bin));
    const partner = output(reflected(bin, length), im(conj(turned)));
    return [...output(bin, re(turned)), ...guardedWrites(partner, within(bin, 1, (length + 1) >> 1))];
  };
  insideTile(draft.chooser.transform(sweep, length, true), sweep.lines, draft.builder, (recipe, lines, builder) => {
    const source = parted(line, recipe, lines, builder);
    builder.emit(recipe, { real: true, direction: 1, lines, source, sink });
  });
}

export function emitTypeThree(line: TrigLine): void {
  const { draft, sweep, length, isOrthogonal, scale } = line;
  const turns = turnsOf(line, scale, isOrthogonal ? Math.SQRT2 : 1);
  const input = cosineSource(line);
  const source: Source = (bin) => {
    const partner = guarded(input(reflected(bin, length)), within(bin, 1, length));
    return conj(mul(pack(input(bin), partner), entry(turns, bin)));
  };
  const halves = halvesOf(line);
  insideTile(draft.chooser.transform(sweep, length, true), sweep.lines, draft.builder, (recipe, lines, builder) => {
    const job = { real: true, direction: -1, lines, source } as const;
    if (!needsOwnPass(line, recipe)) {
      const sink: Sink = (at, value) =>
        halves.flatMap(({ count, sign, point, place }) =>
          guardedWrites(line.sink(point(place(at)), times(re(value), sign)), within(place(at), 0, count)),
        );
      return builder.emit(recipe, { ...job, sink });
    }
    const signal = builder.temporary(lines, length, true);
    builder.emit(recipe, { ...job, sink: signal.sink });
    mapHalves(halves, lines, builder, ({ sign, point, place }, j) =>
      line.sink(point(j), times(signal.source(place(j)), sign)),
    );
  });
}

function parted(line: TrigLine, recipe: Recipe, lines: Lines, builder: Builder): Source {
  const halves = halvesOf(line);
  if (!needsOwnPass(line, recipe)) {
    return (at) =>
      halves
        .map(({ count, sign, point, place }) =>
          times(guarded(line.source(point(place(at))), within(place(at), 0, count)), sign),
        )
        .reduce(add);
  }
  const signal = builder.temporary(lines, line.length, true);
  mapHalves(halves, lines, builder, ({ sign, point, place }, j) =>
    signal.sink(place(j), times(line.source(point(j)), sign)),
  );
  return signal.source;
}

/** Both halves in one pass, so that neighbouring points move together. */
function mapHalves(
  [even, odd]: Half[],
  lines: Lines,
  builder: Builder,
  move: (half: Half, j: Index) => ReturnType<Sink>,
): void {
  builder.map(lines, odd.count, (j) => [...move(even, j), ...move(odd, j)]);
  builder.map(lines, even.count - odd.count, () => move(even, sum(odd.count)));
}

/** A butterfly that took every other point of a contiguous line would leave half of each vector or cache line unused. */
function needsOwnPass({ draft, sweep, length }: TrigLine, { rule }: Recipe): boolean {
  if ((globalThis as { FOLD?: boolean }).FOLD) return false;
  if (rule === 'direct' || sweep.width > 1) return false;
  const { passCost } = draft.chooser.search.target;
  const pass = { radix: 1, readRun: length, writeRun: length };
  return passCost({ ...pass, irregular: true }) > 2 * passCost(pass);
}

import { reflected, scaled, sum } from '../../ir/affine.js';
import { add, entry, filled, im, mul, re, realTable, times, within } from '../../ir/expressions.js';
import type { Table } from '../../ir/nodes.js';
import { guarded, guardedWrites } from '../../planner/rules/views.js';
import type { TrigLine } from './line.js';
import { emitTypeThree } from './types-two-three.js';

// A line holds points 0 to M of an even signal of period 2M, or points 1 to M − 1 of an odd one; and likewise the bins.

/**
 * A DFT of the whole period does twice the necessary work. Each halving moves half of the remaining line to a transform
 * of type 3, which wastes none.
 */
const MOST_HALVINGS = 2;
const SHORTEST_HALVED = 128;

export function emitTypeOne(line: TrigLine): void {
  let rest = line.isOrthogonal && !line.isSine ? withWeightedEnds(line) : { ...line, isOrthogonal: false };
  for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
    if (rest.length % 2 === 1 && rest.length >= SHORTEST_HALVED) rest = emitOddBins(rest);
  }
  emitExtended(rest);
}

function withWeightedEnds(line: TrigLine): TrigLine {
  const { length, scale, source, sink } = line;
  const weights = (inside: number, ends: number): Table =>
    realTable('weights', length, () =>
      filled(new Float64Array(length), (at) => (at === 0 || at === length - 1 ? ends : inside)),
    );
  const [before, after] = [weights(1, Math.SQRT2), weights(scale, scale * Math.SQRT1_2)];
  return {
    ...line,
    isOrthogonal: false,
    scale: 1,
    source: (at) => mul(source(at), entry(before, at)),
    sink: (bin, value) => sink(bin, mul(value, entry(after, bin))),
  };
}

/**
 * Emits the odd bins, and returns the line of type 1 that gives the even bins. Points j and M − j are combined into a
 * sum and a difference, one of which gives the odd bins by a transform of type 3. The usual shortcut through a DFT of
 * length M is avoided because its error grows as √M.
 */
function emitOddBins(line: TrigLine): TrigLine {
  const { draft, sweep, length, isSine, source, sink } = line;
  const first = isSine ? 1 : 0;
  const half = (length - 1) / 2 + first;
  const [{ builder }, { lines }] = [draft, sweep];
  const pairs = length >> 1;
  const [sums, differences] = [builder.temporary(lines, pairs + 1, true), builder.temporary(lines, pairs, true)];
  builder.map(lines, pairs, (at) => {
    const [own, mirror] = [source(at), source(reflected(at, length - 1))];
    return [...sums.sink(at, add(own, mirror)), ...differences.sink(at, add(own, times(mirror, -1)))];
  });
  builder.map(lines, 1, () => sums.sink(sum(pairs), times(source(sum(pairs)), 2)));

  const [even, odd] = isSine ? [differences, sums] : [sums, differences];
  emitTypeThree({
    ...line,
    length: half,
    source: odd.source,
    sink: (bin, value) => sink(sum(scaled(bin, 2), 1 - first), value),
  });
  return {
    ...line,
    length: length - half,
    source: even.source,
    sink: (bin, value) => sink(sum(scaled(bin, 2), first), value),
  };
}

/** Computes the line as the real DFT of the whole period of its symmetric extension. */
function emitExtended({ draft, sweep, length, isSine, scale, source, sink }: TrigLine): void {
  const [first, middle] = isSine ? [1, length + 1] : [0, length - 1];
  draft.builder.emit(draft.chooser.transform(sweep, 2 * middle, true), {
    real: true,
    direction: 1,
    lines: sweep.lines,
    source(at) {
      const own = guarded(source(sum(at, -first)), within(at, first, first + length));
      const mirror = guarded(source(reflected(at, 2 * middle - first)), within(at, middle + 1, 2 * middle));
      return add(own, times(mirror, isSine ? -1 : 1));
    },
    sink: (bin, value) =>
      guardedWrites(
        sink(sum(bin, -first), isSine ? times(im(value), -scale) : times(re(value), scale)),
        within(bin, first, first + length),
      ),
  });
}

import { sum } from '../../ir/affine.js';
import { add, constant, times } from '../../ir/expressions.js';
import type { Draft } from '../../planner/draft.js';
import type { Grid } from '../../planner/grid.js';
import type { Builder } from '../../planner/recipes/builder.js';
import { binsOf, type Lines, type Sink, type Source } from '../../planner/recipes/rule.js';

interface Spectrum {
  readonly source: Source;
  readonly sink: Sink;
}

/**
 * Transforms each line, changes the length of its spectrum, and transforms it back. The spectrum is changed by maps of
 * its own, since guards in the transforms' passes would cost more than the maps do.
 */
export function emitResample(from: Grid, to: Grid, axis: number, real: boolean, draft: Draft): void {
  const { builder, chooser } = draft;
  const [length, num] = [from.shape[axis], to.shape[axis]];
  if (num === length) {
    draft.map(from, (point) => to.write(point, from.read(point)));
    return;
  }
  const sweep = draft.sweep(from, axis);
  const { lines } = sweep;
  const spectrum = builder.temporary(lines, real ? binsOf(Math.max(length, num)) : length);
  builder.emit(chooser.transform(sweep, length, real), {
    real,
    direction: 1,
    lines,
    source: (at) => from.read(sweep.at(at)),
    sink: spectrum.sink,
  });
  const source = (real ? resizedHalf : resizedWhole)(spectrum, length, num, lines, builder);
  builder.emit(chooser.transform(sweep, num, real), {
    real,
    direction: -1,
    lines,
    source,
    sink: (at, value) => to.write(sweep.at(at), times(value, 1 / length)),
  });
}

// An even length has one bin at half its rate, where a longer spectrum has a pair: one of positive and one of negative
// frequency. So that bin is the sum of the pair when a spectrum is cut, and is shared between them when it is padded.

/** Resizes a half spectrum where it lies, which has room for the longer of the two. */
function resizedHalf({ source, sink }: Spectrum, length: number, num: number, lines: Lines, builder: Builder): Source {
  const shorter = Math.min(length, num);
  const middle = sum(shorter >> 1);
  if (shorter % 2 === 0) builder.map(lines, 1, () => sink(middle, times(source(middle), num < length ? 2 : 0.5)));
  builder.map(lines, binsOf(num) - binsOf(length), (bin) => sink(sum(bin, binsOf(length)), constant(0)));
  return source;
}

function resizedWhole({ source }: Spectrum, length: number, num: number, lines: Lines, builder: Builder): Source {
  const { source: resized, sink } = builder.temporary(lines, num);
  const shorter = Math.min(length, num);
  const pairs = (shorter - 1) >> 1;
  builder.map(lines, pairs + 1, (bin) => sink(bin, source(bin)));
  builder.map(lines, pairs, (bin) => sink(sum(bin, num - pairs), source(sum(bin, length - pairs))));
  builder.map(lines, num - 2 * binsOf(shorter) + 1, (bin) => sink(sum(bin, binsOf(shorter)), constant(0)));
  if (shorter % 2 === 1) return resized;

  const middle = shorter / 2;
  if (num < length)
    builder.map(lines, 1, () => sink(sum(middle), add(source(sum(middle)), source(sum(length - middle)))));
  else {
    const half = times(source(sum(middle)), 0.5);
    builder.map(lines, 1, () => [...sink(sum(middle), half), ...sink(sum(num - middle), half)]);
  }
  return resized;
}

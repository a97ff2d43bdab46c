import { type Index, sum } from '../../ir/affine.js';
import { add, filled, indexTable, within } from '../../ir/expressions.js';
import type { Expr } from '../../ir/nodes.js';
import { modulo } from '../../math/integers.js';
import type { Draft } from '../../planner/draft.js';
import type { GridSource, Point } from '../../planner/grid.js';
import { gathered, guarded } from '../../planner/rules/views.js';
import type { Framing } from './framing.js';

/** The sample that a position before or after a signal repeats. Padding longer than the signal reflects repeatedly. */
export function repeatedSample({ padMode }: Framing, length: number, position: number): number {
  if (padMode === 'edge' || length === 1) return position < 0 ? 0 : length - 1;
  return length - 1 - Math.abs(modulo(position, 2 * (length - 1)) - (length - 1));
}

/** True if the padding repeats samples of the signal, and is not just zeros. */
export function repeatsSamples({ padMode, lead }: Framing): boolean {
  return padMode !== 'constant' && lead > 0;
}

/**
 * Reads a signal at any position of its last axis, with the framing's padding beyond its ends and zeros beyond that.
 * Repeated samples are not affine in the position, so a small stage first gathers those of both ends.
 */
export function paddedSignal(framing: Framing, signal: GridSource, draft: Draft): (point: Point) => Expr {
  const time = signal.shape.length - 1;
  const [length, { lead }] = [signal.shape[time], framing];
  const inside = (point: Point): Expr => guarded(signal.read(point), within(point[time], 0, length));
  if (!repeatsSamples(framing)) return inside;

  const ends = draft.temporary(signal.shape.with(time, 2 * lead), !framing.complex);
  const samples = indexTable('padding', 2 * lead, length, () =>
    filled(new Int32Array(2 * lead), (at) => repeatedSample(framing, length, at - lead + (at < lead ? 0 : length))),
  );
  const { lines, at } = draft.sweep(ends, time);
  const source = gathered((sample) => signal.read(at(sample)), samples, lines, draft.builder);
  draft.builder.map(lines, 2 * lead, (position) => ends.write(at(position), source(position)));
  return (point) => {
    const end = (position: Index, from: number): Expr =>
      guarded(ends.read(point.with(time, position)), within(position, from, from + lead));
    return add(inside(point), add(end(sum(point[time], lead), 0), end(sum(point[time], lead - length), lead)));
  };
}

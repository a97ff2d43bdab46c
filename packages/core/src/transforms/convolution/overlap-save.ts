import { type Index, scaled, sum } from '../../ir/affine.js';
import { within } from '../../ir/expressions.js';
import type { Point } from '../../planner/grid.js';
import { guarded, guardedWrites } from '../../planner/rules/views.js';
import { rowMajorStrides } from '../../problem/layout.js';
import type { CyclicFilter } from './cyclic-filter.js';
import type { Span } from './operands.js';

/**
 * Overlap-save, for a filter along one axis whose cycle gives only one block of the span. The blocks become one more
 * axis of the batch. Each block also reads the `taps` − 1 points before it, and drops as many results, which
 * wrap-around has corrupted.
 */
export function inBlocks(filter: CyclicFilter, { length, start, count }: Span): CyclicFilter {
  const { from, to } = filter;
  const [cycle] = filter.cycles;
  const { axis } = cycle;
  const shape = from.shape.toSpliced(axis, 1, Math.ceil(count / cycle.count), cycle.length);
  const positionOf = (point: Point): Index => sum(scaled(point[axis], cycle.count), point[axis + 1]);
  const withoutBlock = (point: Point): Point => point.toSpliced(axis, 1);
  return {
    ...filter,
    cycles: [{ ...cycle, axis: axis + 1 }],
    from: {
      shape,
      strides: rowMajorStrides(shape),
      read(point) {
        const position = sum(positionOf(point), start - cycle.start);
        return guarded(from.read(point.toSpliced(axis, 2, position)), within(position, 0, length));
      },
    },
    to: {
      write(point, value) {
        const position = positionOf(point);
        return guardedWrites(to.write(point.toSpliced(axis, 2, position), value), within(position, 0, count));
      },
    },
    responseFor(recipe) {
      const response = filter.responseFor(recipe);
      return (bin, place) => response(withoutBlock(bin), withoutBlock(place));
    },
  };
}

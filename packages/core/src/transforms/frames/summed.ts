import { type Index, scaled, sum } from '../../ir/affine.js';
import { add } from '../../ir/expressions.js';
import type { Expr } from '../../ir/nodes.js';
import type { Draft } from '../../planner/draft.js';
import type { Grid, Point } from '../../planner/grid.js';

const MOST_TERMS = 16;

/**
 * The sum of `count` terms at each point of a shape. `term` must give zero for numbers past the count. Up to
 * `MOST_TERMS` terms become one expression. More are split into groups that are accumulated side by side over several
 * stages, so that the number of stages and the memory both grow as the square root of the count.
 */
export function summed(
  term: (point: Point, number: Index) => Expr,
  count: number,
  shape: readonly number[],
  real: boolean,
  draft: Draft,
): (point: Point) => Expr {
  const terms = (point: Point, first: Index, length: number): Expr[] =>
    Array.from({ length }, (_, step) => term(point, sum(first, step)));
  if (count <= MOST_TERMS) return (point) => terms(point, sum(), count).reduce(add);

  const groups = Math.ceil(Math.sqrt(count / MOST_TERMS));
  const share = Math.ceil(count / groups);
  const partials: Grid[] = [];
  for (let done = 0; done < share; done += MOST_TERMS) {
    const [before, next] = [partials.at(-1), draft.temporary([groups, ...shape], real)];
    draft.map(next, (whole) => {
      const [group, ...point] = whole;
      const own = terms(point, sum(scaled(group, share), done), Math.min(MOST_TERMS, share - done)).reduce(add);
      return next.write(whole, before ? add(before.read(whole), own) : own);
    });
    partials.push(next);
  }
  return summed((point, group) => partials[partials.length - 1].read([group, ...point]), groups, shape, real, draft);
}

import { type Access, argumentsOf, type Coefficient, type Leaf, type Loop } from '@omnifft/core/backend';
import { enumerate, nodesIn, strideOf } from '@omnifft/core/internal';

function dependsOn(coefficient: Coefficient, loop: Loop): boolean {
  return argumentsOf(coefficient).some((index) => strideOf(index, loop) !== 0);
}

/**
 * The order in which a stage's iterations lie in its tensors. A butterfly's points come last, as the columns of its
 * product. Before them come the loops of its coefficients, whose tables then simply repeat along the data.
 */
export function domainOf(stage: Leaf): Loop[] {
  const coefficients = nodesIn(stage).filter((node) => node.op === 'root' || node.op === 'table');
  const rank = (loop: Loop): number => Number(coefficients.some((coefficient) => dependsOn(coefficient, loop)));
  const loops = stage.loops.toSorted((a, b) => rank(a) - rank(b));
  return stage.kind === 'butterfly' ? [...loops, stage.point] : loops;
}

/** The coefficient's argument at each iteration, until they start to repeat. */
export function argumentsOver(coefficient: Coefficient, domain: readonly Loop[]): Float64Array {
  const outermost = domain.findIndex((loop) => dependsOn(coefficient, loop));
  const loops = outermost < 0 ? [] : domain.slice(outermost);
  return argumentsOf(coefficient)
    .map((index) => enumerate(index, loops))
    .reduce((product, factors) => product.map((value, at) => value * factors[at]));
}

/** The element that each iteration touches, or −1 where a guard fails. */
export function positionsOver({ index, guards, gather }: Access, domain: readonly Loop[]): Float64Array {
  const positions = enumerate(index, domain);
  if (gather) {
    const [table, entries] = [gather.table.values(), enumerate(gather.index, domain)];
    for (let at = 0; at < positions.length; at++) positions[at] += gather.stride * table[entries[at]];
  }
  for (const guard of guards) {
    const tested = enumerate(guard.index, domain);
    for (let at = 0; at < positions.length; at++) if (tested[at] < 0 || tested[at] >= guard.limit) positions[at] = -1;
  }
  return positions;
}

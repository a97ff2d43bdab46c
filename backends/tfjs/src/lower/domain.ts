import { argumentsOf, type Coefficient, type Leaf, type Loop } from '@omnifft/core/backend';
import { loopsUsedBy, nodesIn, productsOver } from '@omnifft/core/ir';

/**
 * The loops of a stage, in the order in which its iterations are laid out in tensors. A butterfly's points come last,
 * as the columns of its matrix product. Just before them come the loops that the coefficients depend on, so that a
 * table of coefficients can be short and repeat along the data.
 */
export function domainOf(stage: Leaf): Loop[] {
  const coefficients = nodesIn(stage).filter((node) => node.op === 'root' || node.op === 'table');
  const used = loopsUsedBy(coefficients.flatMap(argumentsOf), stage.loops);
  const loops = [...stage.loops.filter((loop) => !used.includes(loop)), ...used];
  return stage.kind === 'butterfly' ? [...loops, stage.point] : loops;
}

/**
 * A coefficient's argument at each iteration of the domain, for one period. Outer loops that the coefficient does not
 * depend on are left out.
 */
export function argumentsOver(coefficient: Coefficient, domain: readonly Loop[]): Float64Array {
  const indexes = argumentsOf(coefficient);
  const [outermost] = loopsUsedBy(indexes, domain);
  return productsOver(indexes, outermost ? domain.slice(domain.indexOf(outermost)) : []);
}

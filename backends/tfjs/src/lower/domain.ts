import { argumentsOf, type Coefficient, type Leaf, type Loop } from '@omnifft/core/backend';
import { loopsUsedBy, nodesIn, productsOver } from '@omnifft/core/internal';

/**
 * The order in which a stage's iterations lie in its tensors. A butterfly's points come last, as the columns of its
 * product. Before them come the loops of its coefficients, whose tables then simply repeat along the data.
 */
export function domainOf(stage: Leaf): Loop[] {
  const coefficients = nodesIn(stage).filter((node) => node.op === 'root' || node.op === 'table');
  const used = loopsUsedBy(coefficients.flatMap(argumentsOf), stage.loops);
  const loops = [...stage.loops.filter((loop) => !used.includes(loop)), ...used];
  return stage.kind === 'butterfly' ? [...loops, stage.point] : loops;
}

/** The coefficient's argument at each iteration, until they start to repeat. */
export function argumentsOver(coefficient: Coefficient, domain: readonly Loop[]): Float64Array {
  const indexes = argumentsOf(coefficient);
  const [outermost] = loopsUsedBy(indexes, domain);
  return productsOver(indexes, outermost ? domain.slice(domain.indexOf(outermost)) : []);
}

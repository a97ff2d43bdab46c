import { packedLayout } from '../../problem/layout.js';
import type { Outline } from '../../problem/outline.js';
import type { Problem } from '../../problem/problem.js';
import { convolutionPasses } from './convolution.js';
import { fourierSteps } from './fourier.js';
import type { Pass, Terms } from './pass.js';
import { poissonSteps } from './poisson.js';
import { inOrder } from './reorder.js';
import { chain, Scratch, type Step } from './step.js';
import { trigSteps } from './trig.js';
import { reachOf, type View, viewOf } from './view.js';

/** A problem as passes over the arrays 'input', 'kernel' and 'output', and some scratch. */
export interface Itinerary {
  readonly passes: readonly Pass[];
  /** In scalars, by name. */
  readonly scratch: ReadonlyMap<string, number>;
}

/** Nothing, if the problem cannot be cut small enough. */
export function itineraryOf(problem: Problem, terms: Terms): Itinerary | undefined {
  const scratch = new Scratch();
  const passes = passesOf(problem, problem.outline as Outline, terms, scratch);
  return passes && { passes, scratch: scratch.lengths };
}

function passesOf({ inputs, outputs }: Problem, outline: Outline, terms: Terms, scratch: Scratch): Pass[] | undefined {
  const [input, output] = [viewOf('input', inputs[0]), viewOf('output', outputs[0])];
  const bulk = { shape: input.shape, element: input.element, reach: reachOf(input) };
  const chained = (steps?: Step[]): Pass[] | undefined => steps && chain(steps, input, output, scratch);
  if (outline.family === 'fourier') {
    const steps = fourierSteps(outline, bulk.reach, terms);
    return chained(steps && inOrder(steps, outline));
  }
  if (outline.family === 'trig') return chained(trigSteps(outline, bulk, terms));
  if (outline.family === 'poisson') return chained(poissonSteps(outline.axes, bulk, terms));

  // With the leading axes that an operand may lack.
  const operand = (array: string, side: 'length' | 'taps'): View => {
    const shape = outline.spans.map((span) => span[side]);
    return viewOf(array, packedLayout(shape, output.element));
  };
  const operands = { signal: operand('input', 'length'), kernel: operand('kernel', 'taps'), output };
  return convolutionPasses(outline, operands, terms, scratch);
}

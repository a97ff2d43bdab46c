import type { Signature } from '../problem/signature.js';
import type { StridedForm } from './grouping.js';
import type { ChunkPass } from './pass.js';
import type { Phase } from './phase.js';
import { chain, Scratch } from './phase.js';
import { absoluteStridesOf, wholeView } from './view.js';

/** A problem as passes over stored arrays: its inputs, its output, and the arrays that are listed here. */
export interface Decomposition {
  readonly passes: readonly ChunkPass[];
  /** The arrays that hold data between passes: the number of scalars in each, by name. */
  readonly scratch: ReadonlyMap<string, number>;
  /** The arrays whose values are known when the plan is made, by name. */
  readonly constants: ReadonlyMap<string, Float64Array>;
}

/** The names by which views refer to the stored arrays of a problem. */
export const OUTPUT_ARRAY = 'output';
export const inputArray = (position: number): string => `input${position}`;

/** Decomposes a problem with one input into phases that run in sequence. Returns undefined if `phasesFor` does. */
export function decomposeInPhases(
  { inputs, outputs }: Signature,
  phasesFor: (input: StridedForm) => readonly Phase[] | undefined,
): Decomposition | undefined {
  const [input, output] = [wholeView(inputArray(0), inputs[0]), wholeView(OUTPUT_ARRAY, outputs[0])];
  const phases = phasesFor({ shape: input.shape, element: input.element, absoluteStrides: absoluteStridesOf(input) });
  if (!phases) return undefined;
  const scratch = new Scratch();
  return { passes: chain(phases, input, output, scratch), scratch: scratch.lengths, constants: new Map() };
}

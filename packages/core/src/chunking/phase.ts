import { product } from '../math/integers.js';
import type { ChunkPass, PassOperand } from './pass.js';
import { type ArrayForm, absoluteStridesOf, denseLayout, scalarsPer, type View, wholeView } from './view.js';

/** Hands out the arrays that hold data between passes. */
export class Scratch {
  /** The number of scalars in each array, by name. */
  readonly lengths = new Map<string, number>();

  /** Adds a scratch array whose axes lie in memory in the same order as those of `like`. */
  take(form: ArrayForm, like: View): View {
    const name = `scratch${this.lengths.size}`;
    this.lengths.set(name, product(form.shape) * scalarsPer(form));
    return wholeView(name, denseLayout(form, absoluteStridesOf(like)));
  }
}

/** Part of a transform, before its arrays are chosen. */
export interface Phase {
  readonly result: ArrayForm;
  /** Whether the phase may write its result over its source. */
  readonly isInPlace: boolean;
  passes(from: View, to: View, scratch: Scratch): ChunkPass[];
}

/**
 * Joins phases into one list of passes. An intermediate result is kept in the output array if it fits there, and
 * otherwise in a scratch array.
 */
export function chain(phases: readonly Phase[], input: View, output: View, scratch: Scratch): ChunkPass[] {
  const suits = ({ shape, element }: ArrayForm): boolean =>
    String(shape) === String(output.shape) && scalarsPer({ element }) === scalarsPer(output);
  const views = [output];
  for (let phase = phases.length - 1; phase > 0; phase--) {
    const [next, { result }] = [views[0], phases[phase - 1]];
    if (phases[phase].isInPlace) views.unshift(next);
    else views.unshift(next !== output && suits(result) ? output : scratch.take(result, input));
  }
  return phases.flatMap((phase, at) => phase.passes(views[at - 1] ?? input, views[at], scratch));
}

/** A phase of one pass, whose chunks hold all of these axes. */
export function phaseOver(
  axes: readonly number[],
  { result, isInPlace }: Pick<Phase, 'result' | 'isInPlace'>,
  pass: Pick<ChunkPass, 'purpose' | 'problemFor'>,
): Phase {
  const operand = (view: View): PassOperand => ({ ...view, whole: axes });
  return { result, isInPlace, passes: (from, to) => [{ ...pass, inputs: [operand(from)], output: operand(to) }] };
}

/** The same phase, with its passes assigned to the host or to the device. */
export function assignedTo(place: ChunkPass['place'], phase: Phase): Phase {
  return { ...phase, passes: (...arrays) => phase.passes(...arrays).map((pass) => ({ ...pass, place })) };
}

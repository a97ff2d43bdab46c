import { product } from '../../math/integers.js';
import type { Pass, Side } from './pass.js';
import { denseLayout, type Form, reachOf, scalarsPer, type View, viewOf } from './view.js';

/** Hands out the arrays that hold data between passes. */
export class Scratch {
  /** In scalars, by name. */
  readonly lengths = new Map<string, number>();

  /** Its axes lie in memory in the order of another view's. */
  take(form: Form, like: View): View {
    const name = `scratch${this.lengths.size}`;
    this.lengths.set(name, product(form.shape) * scalarsPer(form));
    return viewOf(name, denseLayout(form, reachOf(like)));
  }
}

/** Part of a transform, before its arrays are chosen. */
export interface Step {
  readonly result: Form;
  /** It may write its result over its source. */
  readonly isInPlace: boolean;
  passes(from: View, to: View, scratch: Scratch): Pass[];
}

/** The steps one after another, in the output wherever it will hold their data and in scratch elsewhere. */
export function chain(steps: readonly Step[], input: View, output: View, scratch: Scratch): Pass[] {
  const suits = ({ shape, element }: Form): boolean =>
    String(shape) === String(output.shape) && scalarsPer({ element }) === scalarsPer(output);
  const views = [output];
  for (let step = steps.length - 1; step > 0; step--) {
    const [next, { result }] = [views[0], steps[step - 1]];
    if (steps[step].isInPlace) views.unshift(next);
    else views.unshift(next !== output && suits(result) ? output : scratch.take(result, input));
  }
  return steps.flatMap((step, at) => step.passes(views[at - 1] ?? input, views[at], scratch));
}

/** A step of one pass, whose chunks hold all of these axes. */
export function stepOver(
  axes: readonly number[],
  { result, isInPlace }: Pick<Step, 'result' | 'isInPlace'>,
  pass: Pick<Pass, 'purpose' | 'problemFor'>,
): Step {
  const side = (view: View): Side => ({ ...view, whole: axes });
  return { result, isInPlace, passes: (from, to) => [{ ...pass, inputs: [side(from)], output: side(to) }] };
}

/** The same step, with its passes given to the host or to the device. */
export function givenTo(place: Pass['place'], step: Step): Step {
  return { ...step, passes: (...arrays) => step.passes(...arrays).map((pass) => ({ ...pass, place })) };
}

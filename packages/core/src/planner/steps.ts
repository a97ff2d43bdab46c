import { type ArrayLayout, type Problem, rowMajorStrides } from '../problem/problem.js';

/** The transform of one axis, with all the others as its batch. */
export interface Step {
  readonly axis: number;
  readonly real: boolean;
  readonly from: ArrayLayout;
  readonly to: ArrayLayout;
}

/**
 * The first step leaves the input, and the others work in place: on the output, or, where that is real and so too
 * small, on a temporary. Complex axes of length 1 need no step.
 */
export function stepsOf({ form, shape, axes, input, output }: Problem): Step[] {
  const realAxis = form === 'complex' ? undefined : axes.at(-1);
  const complexAxes = axes
    .filter((axis) => axis !== realAxis && shape[axis] > 1)
    .sort((a, b) => Math.abs(input.strides[a]) - Math.abs(input.strides[b]));
  const order = [...complexAxes];
  if (realAxis !== undefined) order.splice(form === 'half-to-real' ? order.length : 0, 0, realAxis);

  const between: ArrayLayout =
    form === 'half-to-real'
      ? { shape: input.shape, strides: rowMajorStrides(input.shape), offset: 0, element: 'interleaved', packed: true }
      : output;
  return order.map((axis, position) => ({
    axis,
    real: axis === realAxis,
    from: position === 0 ? input : between,
    to: position === order.length - 1 ? output : between,
  }));
}

/** The step's batch axes, from the longest stride down. */
export function batchAxes({ axis, from }: Step): number[] {
  return [...from.shape.keys()]
    .filter((other) => other !== axis && from.shape[other] > 1)
    .sort((a, b) => Math.abs(from.strides[b]) - Math.abs(from.strides[a]));
}

/** The batch axes whose lines are closer together than the points of one line. */
export function innerAxes(step: Step): number[] {
  const { strides } = step.from;
  return batchAxes(step).filter((axis) => Math.abs(strides[axis]) < Math.abs(strides[step.axis]));
}

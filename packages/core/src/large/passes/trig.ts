import type { Trigonometric } from '../../problem/outline.js';
import { emitTrigAxes } from '../../transforms/trig/problem.js';
import { type Bulk, groupsOf } from './grouping.js';
import { nameAxes, type Terms } from './pass.js';
import { type Step, stepOver } from './step.js';
import { byReach } from './view.js';

/** Nothing, if an axis is too long for a chunk. Every norm is a product over the axes, so each pass applies its own. */
export function trigSteps(trig: Trigonometric, bulk: Bulk, terms: Terms): Step[] | undefined {
  if (trig.axes.some((axis) => bulk.shape[axis] > terms.capacity)) return undefined;
  const groups = trig.axes.length === 0 ? [[]] : groupsOf(byReach(trig.axes, bulk.reach), bulk, terms);
  return groups.map((axes) =>
    stepOver(
      axes,
      { result: bulk, isInPlace: true },
      {
        purpose: `${trig.kind} type ${trig.type} over ${nameAxes(axes)}`,
        problemFor: ({ inputs, output }) => ({
          emit: (draft) => emitTrigAxes({ ...trig, axes }, inputs[0], output, draft),
        }),
      },
    ),
  );
}

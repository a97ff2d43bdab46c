import { decomposeInPhases } from '../../chunking/decomposition.js';
import { groupsOf, type StridedForm } from '../../chunking/grouping.js';
import { type ChunkLimits, nameAxes } from '../../chunking/pass.js';
import { type Phase, phaseOver } from '../../chunking/phase.js';
import { sortedByStride } from '../../chunking/view.js';
import type { Chunking } from '../family.js';
import { emitTrigAxes } from './problem.js';
import type { Trigonometric } from './spec.js';

export const decompose: Chunking['decompose'] = (problem, limits) =>
  decomposeInPhases(problem, (input) => trigPhases(problem.outline as Trigonometric, input, limits));

/**
 * The phases of a DCT or DST in chunks, or undefined if an axis is too long for a chunk. Every norm is a product over
 * the axes, so each pass applies the share of its own axes.
 */
export function trigPhases(trig: Trigonometric, form: StridedForm, limits: ChunkLimits): Phase[] | undefined {
  if (trig.axes.some((axis) => form.shape[axis] > limits.capacity)) return undefined;
  const groups =
    trig.axes.length === 0 ? [[]] : groupsOf(sortedByStride(trig.axes, form.absoluteStrides), form, limits);
  return groups.map((axes) =>
    phaseOver(
      axes,
      { result: form, isInPlace: true },
      {
        purpose: `${trig.kind} type ${trig.type} over ${nameAxes(axes)}`,
        problemFor: ({ inputs, output }) => ({
          emit: (draft) => emitTrigAxes({ ...trig, axes }, inputs[0], output, draft),
        }),
      },
    ),
  );
}

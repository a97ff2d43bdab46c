import type { ChunkPass } from '../../../chunking/pass.js';
import type { Phase } from '../../../chunking/phase.js';
import { inDigits, placed, swapped, type View } from '../../../chunking/view.js';
import { product } from '../../../math/integers.js';
import { digitsFor } from '../../../planner/order.js';
import type { Fourier } from '../fourier.js';
import { isHalved } from './chunk-dft.js';

/**
 * Adds phases that convert the spectrum between natural order and the order that `order: 'any'` stands for. Each costs
 * a pass, but the matching inverse may have been planned without chunks, and then expects that order.
 */
export function inOrder(phases: readonly Phase[], fourier: Fourier): Phase[] {
  const { form, direction, shape, axes, order } = fourier;
  const isOutput = isHalved(fourier) ? form === 'real-to-half' : direction === 1;
  const spectrum = isOutput ? fourier.output : fourier.input;
  const reorderings = axes.flatMap((axis): Phase[] => {
    const digits = digitsFor(order, shape[axis], isHalved(fourier) && axis === axes.at(-1));
    if (digits.length < 2) return [];
    const moved = product(digits);
    const asStored = (view: View): View =>
      digits.slice(1).reduceRight((split, digit) => inDigits(split, axis, digit), placed(view, axis, moved));
    // A bin's lowest digit is stored as the first axis, so each digit is split off and moved before the remaining ones.
    const asNatural = (view: View): View =>
      digits
        .slice(0, -1)
        .reduce((split, digit, at) => swapped(inDigits(split, axis + at, digit), axis + at), placed(view, axis, moved));
    const [read, written] = isOutput ? [asNatural, asStored] : [asStored, asNatural];
    const last = (view: View): View => placed(view, axis, 1, -moved);
    const passes: Phase['passes'] = (from, to) => [
      copying(`axis ${axis} reordered`, read(from), written(to)),
      ...(moved < spectrum.shape[axis] ? [copying(`the last bin of axis ${axis}`, last(from), last(to))] : []),
    ];
    return [{ result: spectrum, isInPlace: false, passes }];
  });
  return isOutput ? [...phases, ...reorderings] : [...reorderings, ...phases];
}

function copying(purpose: string, from: View, to: View): ChunkPass {
  return {
    purpose,
    inputs: [{ ...from, whole: [] }],
    output: { ...to, whole: [] },
    problemFor: ({ inputs, output }) => ({
      emit: (draft) => draft.map(output, (point) => draft.grid(output).write(point, draft.grid(inputs[0]).read(point))),
    }),
  };
}

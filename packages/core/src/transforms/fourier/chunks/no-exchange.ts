import type { ChunkPass } from '../../../chunking/pass.js';
import type { Phase } from '../../../chunking/phase.js';
import { hermitian, inDigits, placed, swapped } from '../../../chunking/view.js';
import { along, type Index, scaled, sum, ZERO } from '../../../ir/affine.js';
import { add, mul } from '../../../ir/expressions.js';
import type { Expr } from '../../../ir/nodes.js';
import { properDivisors } from '../../../math/integers.js';
import type { Point } from '../../../planner/grid.js';
import { packedLayout } from '../../../problem/layout.js';
import { type AxisDft, emitOnChunk, writePowers } from './chunk-dft.js';
import { balancedFactor } from './six-step.js';

/** Each part reads the whole line, so beyond this many parts the six-step algorithm's exchange of data is cheaper. */
const MOST_PARTS = 16;

/** The number of parts to split a line into, at least one per device. Undefined if the length has no such divisor. */
export function partsFor(length: number, devices: number): number | undefined {
  return properDivisors(length).find((parts) => parts >= devices && parts <= MOST_PARTS);
}

/**
 * Splits a long transform into P parts that exchange no data. Part g folds the whole line into z[j] = W(N)^(gj)·Σl x[j
 * + lN/P]·W(P)^(lg), whose transform gives the bins Pk + g. In every view here, the line's axis is replaced by the two
 * axes (g, j or k).
 */
export function withNoExchange({ form, direction, scale, axis, shape }: AxisDft, parts: number): Phase['passes'] {
  const length = shape[axis];
  const folded = length / parts;
  // W(N)^(gj) is computed as a coarse root times a fine root, so that each part needs only a few factors.
  const coarse = balancedFactor(folded);
  const fine = folded / coarse;
  const layout = packedLayout([parts + coarse + fine], 'interleaved', 'roots');

  const problemFor: ChunkPass['problemFor'] = ({ inputs, output }) => ({
    factors: {
      layout,
      fill(values, start) {
        const part = direction * start[axis];
        writePowers(values, 0, parts, parts, part);
        writePowers(values, parts, coarse, length, part * fine);
        writePowers(values, parts + coarse, fine, length, part);
      },
    },
    emit(draft) {
      const sums = packedLayout(output.shape, 'interleaved');
      const [line, roots, to] = [inputs[0], layout, sums].map((each) => draft.grid(each));
      const at = (position: Index): Point => output.shape.map((_, each) => (each === axis + 1 ? position : ZERO));
      const root = (first: number, power: Index = ZERO): Expr => roots.read([sum(first, power)]);
      const high = draft.builder.loop('b', coarse);
      draft.builder.map({ outer: [high], inner: [] }, fine, (low) => {
        const position = sum(scaled(along(high), fine), low);
        let total = line.read(at(position));
        for (let term = 1; term < parts; term++) {
          total = add(total, mul(line.read(at(sum(position, term * folded))), root(term)));
        }
        return to.write(at(position), mul(total, mul(root(parts, along(high)), root(parts + coarse, low))));
      });
      // If the output array is real, it receives only the real parts.
      emitOnChunk({ form: 'complex', direction, scale, axes: [axis + 1] }, sums, output, draft);
    },
  });

  return (from, to) => {
    const points = form === 'half-to-real' ? hermitian(from, axis, length) : from;
    const bins = swapped(inDigits(placed(to, axis, length), axis, parts), axis);
    const pass: ChunkPass = {
      purpose: `axis ${axis} in ${parts} parts with no exchange`,
      inputs: [{ ...inDigits(points, axis, length), whole: [axis, axis + 1] }],
      output: { ...bins, whole: [axis + 1] },
      lengths: new Map(bins.shape.map((_, each) => [each, 1])),
      problemFor,
    };
    return [pass];
  };
}

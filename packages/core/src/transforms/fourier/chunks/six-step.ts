import type { ChunkPass } from '../../../chunking/pass.js';
import type { Phase } from '../../../chunking/phase.js';
import { hermitian, inDigits, placed, swapped, type View } from '../../../chunking/view.js';
import { scaled, sum } from '../../../ir/affine.js';
import { complexTable, entry, mul, sampled } from '../../../ir/expressions.js';
import { properDivisors } from '../../../math/integers.js';
import { unitRoot } from '../../../math/roots.js';
import { binsOf } from '../../../planner/recipes/rule.js';
import { packedLayout } from '../../../problem/layout.js';
import { type AxisDft, type Dft, emitOnChunk, isHalved, writePowers } from './chunk-dft.js';

/** The largest factor that is no more than the square root; 1 for a prime. */
export function balancedFactor(length: number): number {
  return properDivisors(length).findLast((factor) => factor * factor <= length) ?? 1;
}

/**
 * The six-step algorithm, which treats a line of N = R·C points as a matrix: point r·C + c goes to bin k + R·l. One
 * pass transforms r to k and the other c to l, with the twiddles W^(c·k) between them. Real data needs only half the
 * values of k, and its bins past N/2 are mirrored. In every view here, the line's axis is replaced by the two axes (r
 * or k, c or l).
 */
export function sixStep(line: AxisDft, rows: number): Phase['passes'] {
  const { form, direction, scale, axis, shape } = line;
  const length = shape[axis];
  const columns = length / rows;
  const kept = isHalved(line) ? binsOf(rows) : rows;

  const pass = (along: number, from: View, to: View, isFirst: boolean): ChunkPass => {
    const transform = {
      form: along === axis ? form : 'complex',
      direction,
      axes: [along],
      scale: isFirst ? 1 : scale,
    } as const;
    const work = `${along === axis ? rows : columns} points`;
    return {
      purpose: `six-step of axis ${axis} as ${rows} × ${columns}: ${work}${isFirst ? ' and twiddles' : ''}`,
      inputs: [{ ...from, whole: [along] }],
      output: { ...to, whole: [along] },
      problemFor: isFirst
        ? twiddled(transform, along === axis ? axis + 1 : axis, length)
        : ({ inputs, output }) => ({ emit: (draft) => emitOnChunk(transform, inputs[0], output, draft) }),
    };
  };
  const asPoints = (view: View): View => inDigits(view, axis, columns);
  const asBins = (view: View): View => {
    const whole = isHalved(line) ? hermitian(view, axis, length) : view;
    return placed(swapped(inDigits(whole, axis, rows), axis), axis, kept);
  };

  return (from, to, scratch) => {
    const [window] = to.windows;
    const holdsAll = !isHalved(line) && window.to[axis] - window.from[axis] === length;
    const stored = holdsAll
      ? to
      : scratch.take({ shape: shape.with(axis, kept * columns), element: 'interleaved' }, to);
    const between = swapped(inDigits(stored, axis, kept), axis);
    if (form === 'half-to-real') {
      return [pass(axis + 1, asBins(from), between, true), pass(axis, between, asPoints(to), false)];
    }
    return [pass(axis, asPoints(from), between, true), pass(axis + 1, between, asBins(to), false)];
  };
}

/**
 * A transform whose bins are multiplied by W(order)^(bin·line), where the axis `across` numbers the lines. A table
 * holds the twiddles of the first chunk. Every chunk also takes one line of factors, which correct the table for the
 * line at which that chunk starts.
 */
function twiddled(transform: Omit<Dft, 'shape'>, across: number, order: number): ChunkPass['problemFor'] {
  const { direction, axes } = transform;
  const [along] = axes;
  return ({ inputs, output }) => {
    const [bins, lines] = [output.shape[along], output.shape[across]];
    const layout = packedLayout([bins], 'interleaved', 'shift');
    const [outer, inner] = output.strides[along] > output.strides[across] ? [along, across] : [across, along];
    const width = output.shape[inner];
    const table = complexTable('twiddle', bins * lines, () =>
      sampled(bins * lines, (at) => unitRoot(order, direction * Math.floor(at / width) * (at % width))),
    );
    return {
      factors: { layout, fill: (values, start) => writePowers(values, 0, bins, order, direction * start[across]) },
      emit(draft) {
        emitOnChunk(transform, inputs[0], output, draft);
        const [grid, shift] = [draft.grid(output), draft.grid(layout)];
        const { lines: loops, at } = draft.sweep(grid, inner);
        draft.builder.map(loops, width, (position) => {
          const point = at(position);
          const twiddle = entry(table, sum(scaled(point[outer], width), position));
          return grid.write(point, mul(mul(grid.read(point), twiddle), shift.read([point[along]])));
        });
      },
    };
  };
}

import { pack } from '../../ir/expressions.js';
import type { Precision } from '../../math/ring.js';
import type { Draft } from '../../planner/draft.js';
import type { Grid } from '../../planner/grid.js';
import { emitFiltering } from '../../planner/rules/convolution.js';
import { padded } from '../../planner/rules/views.js';
import { arithmeticOf, listed } from '../../problem/fields.js';
import { checkShape, packedLayout } from '../../problem/layout.js';
import { checkAxis, checkKeys } from '../../support/checks.js';
import type { Family, Problem } from '../family.js';

/** The analytic signal of real data: the data itself, plus i times its Hilbert transform. */
export interface HilbertSpec {
  readonly kind: 'hilbert';
  readonly shape: readonly number[];
  /** Default: -1. The other axes are the batch. */
  readonly axis?: number;
  /** Default: 'f32'. */
  readonly precision?: Precision;
}

export function hilbertProblem(spec: HilbertSpec): Problem {
  checkKeys('the problem', spec, ['kind', 'shape', 'axis', 'precision']);
  const { axis: given = -1 } = spec;
  const [arithmetic, shape] = [arithmeticOf(spec), checkShape('shape', spec.shape)];
  const axis = checkAxis('axis', given, shape.length);
  const [input, output] = [packedLayout(shape, 'scalar'), packedLayout(shape, 'interleaved')];
  return {
    arithmetic,
    summary: `hilbert ${arithmetic.kind}, shape ${listed(shape)}, axis ${axis}`,
    inputs: [input],
    outputs: [output],
    emit: (draft) => emitHilbert(draft.grid(input), draft.grid(output), axis, draft),
  };
}

/**
 * The real part is the input, so only the imaginary part is computed, by two real transforms with a factor of −i
 * between them. That factor makes the bins at zero and at half the rate imaginary, and the inverse transform ignores
 * their imaginary parts, so they drop out as they should.
 */
function emitHilbert(from: Grid, to: Grid, axis: number, draft: Draft): void {
  const length = from.shape[axis];
  const sweep = draft.sweep(from, axis);
  // A rule may compute points past the last and guard only their writes, so the sink's load needs a guard of its own.
  const source = padded((at) => from.read(sweep.at(at)), length);
  emitFiltering(
    draft.chooser.transform(sweep, length, true),
    {
      real: true,
      lines: sweep.lines,
      source: (at) => from.read(sweep.at(at)),
      response: () => ({ op: 'constant', value: [0, -1 / length] }),
      sink: (at, value) => to.write(sweep.at(at), pack(source(at), value)),
    },
    draft.builder,
  );
}

export const hilbert = { kinds: ['hilbert'], problemOf: hilbertProblem } satisfies Family<HilbertSpec>;

import { entry, filled, mul, realTable } from '../../ir/expressions.js';
import type { Expr } from '../../ir/nodes.js';
import { product } from '../../math/integers.js';
import type { Precision } from '../../math/ring.js';
import { unitRoot } from '../../math/roots.js';
import type { Draft } from '../../planner/draft.js';
import { type Grid, type GridSink, type GridSource, type Point, positionIn } from '../../planner/grid.js';
import { arithmeticOf, listed } from '../../problem/fields.js';
import type { Placement } from '../../problem/layout.js';
import { checkShape, layoutOf, PLACEMENT_KEYS } from '../../problem/layout.js';
import { checkChoice, checkKeys, invalid } from '../../support/checks.js';
import { type Coroutine, finishSync, inRanges } from '../../support/coroutine.js';
import { type Cycle, emitCyclicFilter, spectrumShape } from '../convolution/cyclic-filter.js';
import type { Problem } from '../family.js';
import { emitTrig } from '../trig/emit.js';

export type Boundary = 'periodic' | 'neumann' | 'dirichlet';

/** Solves ∇²φ = f by the second-order stencil on a cell-centred grid. */
export interface PoissonSpec extends Placement {
  readonly kind: 'poisson';
  readonly shape: readonly number[];
  /** The size of a cell: one value, or one for each axis. Default: 1. */
  readonly spacing?: number | readonly number[];
  /** One value, or one for each axis. Default: 'periodic'. */
  readonly boundary?: Boundary | readonly Boundary[];
  /** Default: 'f32'. */
  readonly precision?: Precision;
}

export interface PoissonAxis {
  readonly axis: number;
  readonly length: number;
  readonly spacing: number;
  readonly boundary: Boundary;
}

export interface PoissonOutline {
  readonly kind: 'poisson';
  readonly axes: readonly PoissonAxis[];
}

const KEYS = ['kind', 'shape', 'spacing', 'boundary', 'precision'];

export function poissonProblem(spec: PoissonSpec): Problem {
  checkKeys('the problem', spec, [...KEYS, ...PLACEMENT_KEYS]);
  const { spacing = 1, boundary = 'periodic' } = spec;
  const arithmetic = arithmeticOf(spec);
  const shape = checkShape('shape', spec.shape);
  const spacings = forEachAxis('spacing', spacing, shape.length, (name, value) => {
    if (typeof value === 'number' && value > 0 && value < Infinity) return value;
    throw invalid(name, 'a positive number', value);
  });
  const boundaries = forEachAxis('boundary', boundary, shape.length, (name, value) =>
    checkChoice<Boundary>(name, value, ['periodic', 'neumann', 'dirichlet']),
  );
  const axes = shape.map((length, axis) => ({ axis, length, spacing: spacings[axis], boundary: boundaries[axis] }));
  const [input, output] = [layoutOf('input', spec, shape, 'scalar'), layoutOf('output', spec, shape, 'scalar')];
  const outline: PoissonOutline = { kind: 'poisson', axes };
  return {
    arithmetic,
    summary: `poisson ${arithmetic.kind}, shape ${listed(shape)}, boundary ${listed(boundaries)}`,
    inputs: [input],
    outputs: [output],
    outline,
    emit(draft) {
      const bins = modesOf(axes, shape);
      const table = realTable('inverse', product(bins), function* () {
        const eigenvalues: Float64Array[] = [];
        for (const each of axes) eigenvalues.push(yield* computeEigenvalues(each, 0, bins[each.axis]));
        return yield* computeInverseSums(eigenvalues, axes);
      });
      emitPoisson(axes, draft.grid(input), draft.grid(output), (bin) => entry(table, positionIn(bins, bin)), draft);
    },
  };
}

function forEachAxis<Value>(
  name: string,
  given: unknown,
  rank: number,
  check: (name: string, value: unknown) => Value,
): Value[] {
  if (!Array.isArray(given)) return new Array(rank).fill(check(name, given));
  if (given.length !== rank) throw invalid(name, `one value, or a list of ${rank}, one for each axis`, given);
  return Array.from(given, (value, axis) => check(`${name}[${axis}]`, value));
}

function cyclesOf(axes: readonly PoissonAxis[]): Cycle[] {
  return axes
    .toReversed()
    .filter(({ boundary, length }) => boundary === 'periodic' && length > 1)
    .map(({ axis, length }) => ({ axis, length, start: 0, count: length }));
}

/** The shape of a grid's spectrum over these axes. */
export function modesOf(axes: readonly PoissonAxis[], shape: readonly number[]): number[] {
  return spectrumShape(shape, cyclesOf(axes), true);
}

/**
 * The stencil's eigenvectors are the DFT's on a periodic axis, and those of the DCT-II or DST-II between walls.
 * Any other axes of the grid are a batch.
 */
export function emitPoisson(
  axes: readonly PoissonAxis[],
  input: GridSource,
  output: Grid,
  response: (bin: Point) => Expr,
  draft: Draft,
): void {
  const walled = axes.toReversed().filter(({ boundary }) => boundary !== 'periodic');
  const cycles = cyclesOf(axes);
  const filtered: GridSink = { write: (bin, value) => output.write(bin, mul(value, response(bin))) };
  const across = ({ axis, boundary }: PoissonAxis, type: 2 | 3, from: GridSource, to: GridSink): void =>
    emitTrig({ type, isSine: boundary === 'dirichlet', isOrthogonal: false, scale: 1 }, from, to, axis, draft);

  for (const [step, wall] of walled.entries()) {
    const isLast = step === walled.length - 1 && cycles.length === 0;
    across(wall, 2, step === 0 ? input : output, isLast ? filtered : output);
  }
  if (cycles.length > 0) {
    const from = walled.length > 0 ? output : input;
    emitCyclicFilter({ cycles, real: true, from, to: output, responseFor: () => response }, draft);
  } else if (walled.length === 0) draft.map(input, (point) => filtered.write(point, input.read(point)));
  for (const wall of walled.toReversed()) across(wall, 3, output, output);
}

/** The eigenvalues of the stencil along one axis, for `count` modes starting at `first`. */
export function eigenvaluesOf(axis: PoissonAxis, first: number, count: number): Float64Array {
  return finishSync(computeEigenvalues(axis, first, count));
}

function computeEigenvalues(
  { length, spacing, boundary }: PoissonAxis,
  first: number,
  count: number,
): Coroutine<Float64Array> {
  const lowest = boundary === 'dirichlet' ? first + 1 : first;
  // The formula uses the square of a sine, since cos − 1 would lose precision in the low modes, which matter most.
  return filled(new Float64Array(count), (bin) => {
    const [, sine] = unitRoot((boundary === 'periodic' ? 2 : 4) * length, lowest + bin);
    return -(((2 * sine) / spacing) ** 2);
  });
}

/**
 * The solver's frequency response: for each mode, the reciprocal of the sum of its eigenvalues on all axes, divided by
 * the gain of the transforms along `axes`. The constant mode, if there is one, has eigenvalue zero and is dropped.
 */
export function inverseSums(eigenvalues: readonly Float64Array[], axes: readonly PoissonAxis[]): Float64Array {
  return finishSync(computeInverseSums(eigenvalues, axes));
}

function* computeInverseSums(
  eigenvalues: readonly Float64Array[],
  axes: readonly PoissonAxis[],
): Coroutine<Float64Array> {
  let sums = new Float64Array(1);
  for (const own of eigenvalues) {
    const before = sums;
    sums = new Float64Array(before.length * own.length);
    yield* inRanges(sums.length, (first, end) => addEigenvalues(before, own, sums, first, end));
  }
  const gain = product(axes.map(({ length, boundary }) => (boundary === 'periodic' ? length : 2 * length)));
  yield* inRanges(sums.length, (first, end) => invert(sums, gain, first, end));
  return sums;
}

/** Writes a range of the table of each of `before` plus each of `own`, with `own` varying fastest. */
function addEigenvalues(before: Float64Array, own: Float64Array, sums: Float64Array, first: number, end: number): void {
  for (let outer = Math.floor(first / own.length), at = first; at < end; outer++) {
    const start = outer * own.length;
    for (const stop = Math.min(end, start + own.length); at < stop; at++) sums[at] = before[outer] + own[at - start];
  }
}

function invert(sums: Float64Array, gain: number, first: number, end: number): void {
  for (let bin = first; bin < end; bin++) sums[bin] = sums[bin] === 0 ? 0 : 1 / (gain * sums[bin]);
}

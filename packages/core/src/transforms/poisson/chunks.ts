import { decomposeInPhases } from '../../chunking/decomposition.js';
import type { StridedForm } from '../../chunking/grouping.js';
import { splitAxes } from '../../chunking/hybrid.js';
import { type ChunkLimits, type ChunkPass, nameAxes } from '../../chunking/pass.js';
import { assignedTo, type Phase } from '../../chunking/phase.js';
import { type ArrayForm, asScalars } from '../../chunking/view.js';
import { product } from '../../math/integers.js';
import { packedLayout } from '../../problem/layout.js';
import type { Chunking } from '../family.js';
import { fourierPhases } from '../fourier/chunks/phases.js';
import { trigPhases } from '../trig/chunks.js';
import type { PoissonOutline } from './problem.js';
import { eigenvaluesOf, emitPoisson, inverseSums, modesOf, type PoissonAxis } from './problem.js';

export const decompose: Chunking['decompose'] = (problem, limits) =>
  decomposeInPhases(problem, (input) => poissonPhases((problem.outline as PoissonOutline).axes, input, limits));

function poissonPhases(axes: readonly PoissonAxis[], form: StridedForm, limits: ChunkLimits): Phase[] | undefined {
  const { shape, absoluteStrides } = form;
  const { near, far, nearPlace } = splitAxes([...shape.keys()], form, limits);
  const nearWith = (wanted: PoissonAxis['boundary']): number[] => near.filter((axis) => axes[axis].boundary === wanted);

  const walls = (kind: 'dct' | 'idct' | 'dst' | 'idst'): Phase[] | undefined => {
    const walled = nearWith(kind.endsWith('dct') ? 'neumann' : 'dirichlet');
    return walled.length === 0 ? [] : trigPhases({ kind, type: 2, axes: walled, norm: 'backward' }, form, limits);
  };
  const periodic = nearWith('periodic').reverse();
  const cycles = (form: 'real-to-half' | 'half-to-real', direction: 1 | -1): Phase[] | undefined => {
    const scale = direction === 1 ? 1 : 1 / product(periodic.map((axis) => shape[axis]));
    return periodic.length === 0
      ? []
      : fourierPhases({ form, direction, shape, axes: periodic, scale }, absoluteStrides, limits);
  };
  const lists = [
    [walls('dct'), walls('dst'), cycles('real-to-half', 1)],
    [cycles('half-to-real', -1), walls('idst'), walls('idct')],
  ];
  if (lists.flat().includes(undefined)) return undefined;
  const [there, back] = lists.map((phases) =>
    (phases as Phase[][]).flat().map((phase) => assignedTo(nearPlace, phase)),
  );
  return [...there, solution(axes, far, there.at(-1)?.result ?? form), ...back];
}

/**
 * The phase that solves along the far axes. The stencil is real, so the real and imaginary parts of each mode of the
 * near axes are two separate real problems, with that mode's eigenvalue added to those of the far axes.
 */
function solution(axes: readonly PoissonAxis[], far: readonly number[], result: ArrayForm): Phase {
  const farAxes = axes.filter(({ axis }) => far.includes(axis));
  const problemFor: ChunkPass['problemFor'] = ({ inputs, output }) => {
    const layout = packedLayout(modesOf(farAxes, output.shape), 'scalar', 'inverse');
    const eigenvalues = (start: readonly number[]): Float64Array[] =>
      layout.shape.map((count, axis) =>
        axis < axes.length ? eigenvaluesOf(axes[axis], start[axis], count) : new Float64Array(count),
      );
    return {
      factors: { layout, fill: (values, start) => values.set(inverseSums(eigenvalues(start), farAxes)) },
      emit: (draft) => emitPoisson(farAxes, draft.grid(inputs[0]), draft.grid(output), draft.grid(layout).read, draft),
    };
  };
  return {
    result,
    isInPlace: true,
    passes: (from, to) => [
      {
        purpose: `forward over ${nameAxes(far)}, division by the eigenvalues, and back`,
        inputs: [{ ...asScalars(from), whole: far }],
        output: { ...asScalars(to), whole: far },
        place: 'device',
        problemFor,
      },
    ],
  };
}

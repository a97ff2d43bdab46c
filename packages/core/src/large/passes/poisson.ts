import { product } from '../../math/integers.js';
import { packedLayout } from '../../problem/layout.js';
import { eigenvaluesOf, emitPoisson, inverseSums, modesOf, type PoissonAxis } from '../../transforms/poisson.js';
import { fourierSteps } from './fourier.js';
import type { Bulk } from './grouping.js';
import { divideAxes } from './hybrid.js';
import { nameAxes, type Pass, type Terms } from './pass.js';
import { givenTo, type Step } from './step.js';
import { trigSteps } from './trig.js';
import { asScalars, type Form } from './view.js';

export function poissonSteps(axes: readonly PoissonAxis[], bulk: Bulk, terms: Terms): Step[] | undefined {
  const { shape, reach } = bulk;
  const { near, far, nearPlace } = divideAxes([...shape.keys()], bulk, terms);
  const nearWith = (wanted: PoissonAxis['boundary']): number[] => near.filter((axis) => axes[axis].boundary === wanted);

  const walls = (kind: 'dct' | 'idct' | 'dst' | 'idst'): Step[] | undefined => {
    const walled = nearWith(kind.endsWith('dct') ? 'neumann' : 'dirichlet');
    return walled.length === 0 ? [] : trigSteps({ kind, type: 2, axes: walled, norm: 'backward' }, bulk, terms);
  };
  const periodic = nearWith('periodic').reverse();
  const cycles = (form: 'real-to-half' | 'half-to-real', direction: 1 | -1): Step[] | undefined => {
    const scale = direction === 1 ? 1 : 1 / product(periodic.map((axis) => shape[axis]));
    return periodic.length === 0 ? [] : fourierSteps({ form, direction, shape, axes: periodic, scale }, reach, terms);
  };
  const lists = [
    [walls('dct'), walls('dst'), cycles('real-to-half', 1)],
    [cycles('half-to-real', -1), walls('idst'), walls('idct')],
  ];
  if (lists.flat().includes(undefined)) return undefined;
  const [there, back] = lists.map((steps) => (steps as Step[][]).flat().map((step) => givenTo(nearPlace, step)));
  return [...there, solution(axes, far, there.at(-1)?.result ?? bulk), ...back];
}

/** The stencil is real, so the two parts of a near mode are two real problems on the far axes, with its eigenvalue added. */
function solution(axes: readonly PoissonAxis[], far: readonly number[], result: Form): Step {
  const farAxes = axes.filter(({ axis }) => far.includes(axis));
  const problemFor: Pass['problemFor'] = ({ inputs, output }) => {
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

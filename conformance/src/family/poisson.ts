import type { PoissonSpec } from '@omnifft/core';
import { product } from '../definition.js';
import { type Measurement, worstOf } from '../harness/accuracy.js';
import { rowMajor } from '../harness/geometry.js';
import { runFinite } from '../harness/guarded-run.js';
import type { ArrayPassing } from '../harness/passing.js';
import type { Group, Scenario } from '../harness/scenario.js';
import { add, type DoubleDouble, divide, multiply } from '../oracle/double-double.js';
import { familyScenario, planFamilyProblem, scalarsOf } from './problem.js';

type Boundary = Extract<PoissonSpec['boundary'], string>;
/** The spacings have so few bits that their squares are exact. */
type Spec = PoissonSpec & { readonly boundary: readonly Boundary[]; readonly spacing: readonly number[] };

const BOUNDARIES: readonly Boundary[] = ['periodic', 'neumann', 'dirichlet'];

function meanOf(values: Float64Array): DoubleDouble {
  return divide(
    values.reduce((total, value): DoubleDouble => add(total, [value, 0]), [0, 0] as DoubleDouble),
    values.length,
  );
}

/**
 * Checks a solution φ without any transform: applies the finite-difference stencil to φ, and measures the residual
 * against f as a share of ‖stencil‖·‖φ‖. With no Dirichlet boundary the problem is singular, so the mean of f is left
 * out of the residual, and φ must have a mean of zero.
 */
function measure({ shape, boundary, spacing }: Spec, f: Float64Array, phi: Float64Array, bound: number): Measurement {
  const strides = rowMajor(shape);
  const isSingular = !boundary.includes('dirichlet');
  const neighbour = (cell: number, axis: number, step: number): number => {
    const coordinate = (Math.floor(cell / strides[axis]) % shape[axis]) + step;
    if (coordinate >= 0 && coordinate < shape[axis]) return phi[cell + step * strides[axis]];
    if (boundary[axis] === 'periodic') return phi[cell - step * (shape[axis] - 1) * strides[axis]];
    return boundary[axis] === 'neumann' ? phi[cell] : -phi[cell];
  };
  const dropped: DoubleDouble = isSingular ? meanOf(f) : [0, 0];
  let [residual, energy] = [0, 0];
  for (let cell = 0; cell < f.length; cell++) {
    let total = add(dropped, [-f[cell], 0]);
    for (const [axis, h] of spacing.entries()) {
      const sides = add([neighbour(cell, axis, -1), 0], [neighbour(cell, axis, 1), 0]);
      total = add(total, divide(add(sides, multiply([phi[cell], 0], [-2, 0])), h * h));
    }
    residual += total[0] ** 2;
    energy += phi[cell] ** 2;
  }
  const norm = spacing.reduce((total, h) => total + 4 / (h * h), 0);
  const offset = isSingular ? Math.abs(meanOf(phi)[0]) / Math.sqrt(energy / f.length) : 0;
  return worstOf([Math.sqrt(residual / energy) / norm, offset].map((error) => ({ error, bound })));
}

function scenarioFor(grid: Omit<Spec, 'kind' | 'spacing'>, passing?: ArrayPassing): Scenario {
  const spec: Spec = { kind: 'poisson', ...grid, spacing: [0.75, 1, 1.25].slice(-grid.shape.length) };
  const side = { shape: spec.shape, real: true };
  const problem = { spec, input: side, output: side, transforms: 2, points: product(spec.shape), passing };
  return familyScenario(problem, '', async (context) => {
    const subject = await planFamilyProblem(context, problem);
    const f = context.sample(subject).map((value) => context.traits.gain * value);
    return measure(spec, scalarsOf(f, side), scalarsOf(await runFinite(subject, f, passing), side), subject.bound);
  });
}

export const poisson: Group = {
  name: 'poisson',
  scenarios: () =>
    BOUNDARIES.flatMap((first, at) => [
      ...[2, 37, 256].map((length) => scenarioFor({ shape: [length], boundary: [first] })),
      ...BOUNDARIES.map((second) => scenarioFor({ shape: [12, 15], boundary: [first, second] })),
      scenarioFor({ shape: [1, 8], boundary: [first, 'periodic'] }),
      scenarioFor({ shape: [16, 8, 32], boundary: [first, first, first] }, { output: 'input' }),
      scenarioFor({ shape: [5, 6, 7], boundary: [...BOUNDARIES.slice(at), ...BOUNDARIES.slice(0, at)] }),
      scenarioFor({ shape: [9, 64], boundary: ['periodic', first], inputStrides: [1, 9], outputStrides: [70, 1] }),
    ]),
};

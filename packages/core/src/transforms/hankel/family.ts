import type { Index } from '../../ir/affine.js';
import { reflected } from '../../ir/affine.js';
import { complexTable, entry, filled, mul, realTable, sampled } from '../../ir/expressions.js';
import type { Expr } from '../../ir/nodes.js';
import type { Precision } from '../../math/ring.js';
import type { Draft } from '../../planner/draft.js';
import type { Grid } from '../../planner/grid.js';
import { binsOf } from '../../planner/recipes/rule.js';
import { emitFiltering } from '../../planner/rules/convolution.js';
import { arithmeticOf, listed } from '../../problem/fields.js';
import { checkShape, packedLayout } from '../../problem/layout.js';
import { checkKeys, invalid } from '../../support/checks.js';
import type { Family, Problem } from '../family.js';
import { checkHankelParameters, type HankelParameters, hankelFactor } from './coefficients.js';

export { checkHankelParameters, lowRingingOffset } from './coefficients.js';

/** The fast Hankel transform of real data on a logarithmic grid, or its inverse. */
export interface HankelSpec {
  readonly kind: 'fht' | 'ifht';
  /** The last axis is transformed, and the others are the batch. */
  readonly shape: readonly number[];
  /** The step between the natural logarithms of neighbouring points. */
  readonly dln: number;
  /** The order of the Bessel function. */
  readonly mu: number;
  /** The logarithm of the product of the two grids' central points. Default: 0. */
  readonly offset?: number;
  /** The exponent of a power law that is taken out of the data before the transform, and put back after. Default: 0. */
  readonly bias?: number;
  /** Default: 'f32'. */
  readonly precision?: Precision;
}

/** The natural logarithm of the largest finite value of each precision, rounded down. */
const LARGEST_EXPONENTS: Readonly<Record<string, number>> = { f64: 709, f32: 88, f32x2: 88, f16: 11, f16x2: 11 };

export function hankelProblem(spec: HankelSpec): Problem {
  checkKeys('the problem', spec, ['kind', 'shape', 'dln', 'mu', 'offset', 'bias', 'precision']);
  const { kind } = spec;
  const [arithmetic, shape] = [arithmeticOf(spec), checkShape('shape', spec.shape)];
  const parameters = checkHankelParameters(spec);
  const { dln, mu, offset, bias } = parameters;
  const exponent = Math.abs(bias) * ((Math.abs(dln) * (shape[shape.length - 1] - 1)) / 2 + Math.abs(offset));
  if (exponent > LARGEST_EXPONENTS[arithmetic.kind]) {
    throw invalid(
      'bias',
      `nearer 0, since its weights reach exp(${Math.round(exponent)}) and overflow ${arithmetic.kind}`,
      bias,
    );
  }
  const [input, output] = [packedLayout(shape, 'scalar'), packedLayout(shape, 'scalar')];
  return {
    arithmetic,
    summary: `${kind} ${arithmetic.kind}, shape ${listed(shape)}, dln ${dln}, mu ${mu}, offset ${offset}, bias ${bias}`,
    inputs: [input],
    outputs: [output],
    emit: (draft) => emitHankel(parameters, kind === 'ifht', draft.grid(input), draft.grid(output), draft),
  };
}

/** A cyclic convolution whose result is read backward, with a power law applied before and after it if there is a bias. */
function emitHankel(parameters: HankelParameters, isInverse: boolean, from: Grid, to: Grid, draft: Draft): void {
  const { dln, offset, bias } = parameters;
  const axis = from.shape.length - 1;
  const length = from.shape[axis];
  const response = complexTable('response', binsOf(length), () =>
    sampled(binsOf(length), (bin) => {
      const [re, im] = hankelFactor(parameters, length, bin, isInverse);
      return [re / length, im / length];
    }),
  );
  const weighting = (shift: number): ((value: Expr, at: Index) => Expr) => {
    const weightAt = (at: number): number =>
      Math.exp((isInverse ? bias : -bias) * ((at - (length - 1) / 2) * dln + shift));
    const weights = realTable('weights', length, () => filled(new Float64Array(length), weightAt));
    return (value, at) => (bias === 0 ? value : mul(value, entry(weights, at)));
  };
  const [before, after] = (isInverse ? [offset, 0] : [0, offset]).map(weighting);

  const sweep = draft.sweep(from, axis);
  emitFiltering(
    draft.chooser.transform(sweep, length, true),
    {
      real: true,
      lines: sweep.lines,
      source: (at) => before(from.read(sweep.at(at)), at),
      response: (bin) => entry(response, bin),
      sink(at, value) {
        const place = reflected(at, length - 1);
        return to.write(sweep.at(place), after(value, place));
      },
    },
    draft.builder,
  );
}

export const hankel = { kinds: ['fht', 'ifht'], problemOf: hankelProblem } satisfies Family<HankelSpec>;

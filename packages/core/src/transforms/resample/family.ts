import type { Precision } from '../../math/ring.js';
import { arithmeticOf, listed } from '../../problem/fields.js';
import { checkShape, packedLayout } from '../../problem/layout.js';
import { checkAxis, checkFlag, checkInteger, checkKeys } from '../../support/checks.js';
import type { Family, Problem } from '../family.js';
import { emitResample } from './emit.js';

/** Resampling of a periodic signal, by cutting its spectrum or padding it with zeros. */
export interface ResampleSpec {
  readonly kind: 'resample';
  /** The shape of the input. */
  readonly shape: readonly number[];
  /** The length of the output along `axis`. */
  readonly num: number;
  /** Default: -1. The other axes are the batch. */
  readonly axis?: number;
  /** The input and the output are interleaved complex values. Default: false. */
  readonly complex?: boolean;
  /** Default: 'f32'. */
  readonly precision?: Precision;
}

export function resampleProblem(spec: ResampleSpec): Problem {
  checkKeys('the problem', spec, ['kind', 'shape', 'num', 'axis', 'complex', 'precision']);
  const { axis: given = -1 } = spec;
  const [arithmetic, shape] = [arithmeticOf(spec), checkShape('shape', spec.shape)];
  const [axis, num] = [checkAxis('axis', given, shape.length), checkInteger('num', spec.num, 1)];
  const real = !checkFlag('complex', spec.complex);
  const element = real ? 'scalar' : 'interleaved';
  const [input, output] = [packedLayout(shape, element), packedLayout(shape.with(axis, num), element)];
  return {
    arithmetic,
    summary: `resample ${real ? 'real' : 'complex'} ${arithmetic.kind}, shape ${listed(shape)}, axis ${axis}, to ${num}`,
    inputs: [input],
    outputs: [output],
    emit: (draft) => emitResample(draft.grid(input), draft.grid(output), axis, real, draft),
  };
}

export const resample = { kinds: ['resample'], problemOf: resampleProblem } satisfies Family<ResampleSpec>;

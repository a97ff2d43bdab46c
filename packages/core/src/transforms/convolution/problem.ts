import { product } from '../../math/integers.js';
import type { Precision } from '../../math/ring.js';
import { arithmeticOf, axesOrAll, listed } from '../../problem/fields.js';
import { checkShape, packedLayout } from '../../problem/layout.js';
import { checkChoice, checkFlag, checkKeys, checkNumbers, invalid, show } from '../../support/checks.js';
import type { Problem } from '../family.js';
import { emitDirectConvolution } from './direct.js';
import { emitLinearConvolution } from './emit.js';
import { isDirectFaster } from './method.js';
import type { LinearConvolution, Span } from './operands.js';

type ConvolutionMode = 'full' | 'same' | 'valid';

export interface ConvolutionSpec {
  readonly kind: 'convolve' | 'correlate';
  /** The shape of the signal. */
  readonly shape: readonly number[];
  /** Row-major values, transformed once, when the plan is made. Without them each run takes `{ signal, kernel }`. */
  readonly kernel?: ArrayLike<number>;
  /** Default: one axis, as long as `kernel`. Of two shapes, the one of lower rank gains leading axes of length 1. */
  readonly kernelShape?: readonly number[];
  /** Default: 'full'. */
  readonly mode?: ConvolutionMode;
  /**
   * 'direct' sums products, so that a NaN or a huge value touches only its own outputs. 'auto' takes the method that
   * should be faster. Default: 'fft'.
   */
  readonly method?: 'fft' | 'direct' | 'auto';
  /** Default: all. On the others the two lengths must be equal, or one of them 1. */
  readonly axes?: readonly number[];
  /** The signal, the kernel and the result are interleaved complex values. Default: false. */
  readonly complex?: boolean;
  /** Default: 'f32'. */
  readonly precision?: Precision;
}

/** A plan takes the kernel with each run, unless the spec holds its values. */
export type ConvolutionInput<Spec, Part> =
  Spec extends Pick<ConvolutionSpec, 'kind'>
    ? Spec extends { kernel: object }
      ? Part
      : { readonly signal: Part; readonly kernel: Part }
    : never;

/** The checked description of a convolution, from which it is decomposed into chunks. */
export interface ConvolutionOutline extends Pick<LinearConvolution, 'spans' | 'real' | 'isCorrelation'> {
  readonly kind: ConvolutionSpec['kind'];
  /** The caller's choice, which may be 'auto'. */
  readonly method: Required<ConvolutionSpec>['method'];
  /** Whether the products are summed directly, because the caller asked for that or because it is faster. */
  readonly isDirect: boolean;
  /** The kernel's values, if the spec holds them. */
  readonly kernel?: Float64Array;
}

const KEYS = ['kind', 'shape', 'kernel', 'kernelShape', 'mode', 'method', 'axes', 'complex', 'precision'];

export function convolutionProblem(spec: ConvolutionSpec): Problem {
  checkKeys('the problem', spec, KEYS);
  const { kind, mode = 'full', method = 'fft' } = spec;
  checkChoice('mode', mode, ['full', 'same', 'valid']);
  checkChoice('method', method, ['fft', 'direct', 'auto']);
  const arithmetic = arithmeticOf(spec);
  const isComplex = checkFlag('complex', spec.complex);
  const values = spec.kernel === undefined ? undefined : checkNumbers('kernel', spec.kernel);
  const given = [checkShape('shape', spec.shape), kernelShapeOf(spec.kernelShape, values, isComplex)];
  const rank = Math.max(given[0].length, given[1].length);
  const [shape, kernelShape] = given.map((lengths) => [...new Array(rank - lengths.length).fill(1), ...lengths]);
  const axes = axesOrAll(spec.axes, rank);
  if (axes.length === 0) throw invalid('axes', 'a list of at least one axis', axes);
  const spans = spansOf(shape, kernelShape, axes, mode);

  const element = isComplex ? 'interleaved' : 'scalar';
  const signal = packedLayout(given[0], element, values ? undefined : 'signal');
  const kernel = packedLayout(given[1], element, 'kernel');
  const output = packedLayout(
    spans.map(({ count }) => count),
    element,
  );
  const isDirect = method === 'auto' ? isDirectFaster(spans, !isComplex) : method === 'direct';
  const what = `${isDirect ? 'direct ' : ''}${kind} ${isComplex ? 'complex' : 'real'} ${arithmetic.kind}, shape ${listed(shape)}`;
  const convolution = { spans, real: !isComplex, isCorrelation: kind === 'correlate' };
  const outline: ConvolutionOutline = { kind, ...convolution, method, isDirect, kernel: values };
  return {
    arithmetic,
    summary: `${what}, ${values ? 'fixed ' : ''}kernel ${listed(kernelShape)}, axes ${listed(axes)}, mode ${mode}`,
    inputs: values ? [signal] : [signal, kernel],
    outputs: [output],
    outline,
    emit(draft) {
      const operands = { signal: draft.grid(signal), kernel: values ?? draft.grid(kernel), output: draft.grid(output) };
      (isDirect ? emitDirectConvolution : emitLinearConvolution)({ ...operands, ...convolution }, draft);
    },
  };
}

function kernelShapeOf(given: unknown, values: Float64Array | undefined, isComplex: boolean): number[] {
  const width = isComplex ? 2 : 1;
  const lengths = given === undefined ? values && [Math.ceil(values.length / width)] : given;
  if (lengths === undefined) throw invalid('kernel', 'an array of numbers, unless kernelShape is given', values);
  const shape = checkShape('kernelShape', lengths);
  if (!values || values.length === width * product(shape)) return shape;
  throw invalid('kernel', `${width * product(shape)} numbers for kernelShape ${show(shape)}`, values);
}

function spansOf(shape: number[], kernelShape: number[], axes: number[], mode: ConvolutionMode): Span[] {
  const spans = shape.map((length, axis): Span => {
    const taps = kernelShape[axis];
    const isListed = axes.includes(axis);
    if (!isListed && length !== taps && length > 1 && taps > 1) {
      const expected = `${length} or 1 on axis ${axis}, which is not in axes, to match shape ${show(shape)}`;
      throw invalid("the kernel's shape", expected, kernelShape);
    }
    const isCyclic = isListed && length > 1 && taps > 1;
    const full = isCyclic ? length + taps - 1 : Math.max(length, taps);
    const count = { full, same: length, valid: isCyclic ? Math.abs(length - taps) + 1 : full }[mode];
    return { length, taps, isListed, isCyclic, start: (full - count) >> 1, count };
  });
  const signs = spans.filter(({ isCyclic }) => isCyclic).map(({ length, taps }) => Math.sign(length - taps));
  if (mode === 'valid' && signs.includes(1) && signs.includes(-1)) {
    const expected = `no longer than shape ${show(shape)} on every axis, or no shorter, for mode 'valid'`;
    throw invalid("the kernel's shape", expected, kernelShape);
  }
  return spans;
}

import { FFTError, type FourierSpec, type Split } from '@omnifft/core';
import { invalid, planIR, printPlan, show } from '@omnifft/core/backend';
import { type ArrayLayout, checkArraySizes, checkKeys, fourierProblem } from '@omnifft/core/internal';
import type { Tensor } from '@tensorflow/tfjs-core';
import { tfjs } from './index.js';
import { lowerPlan } from './lower/lower.js';
import { Differentiable } from './run/differentiable.js';
import { tensorTarget } from './target.js';
import { checkTensorFlow, scoped, type TensorFlow, usableBackend } from './tensorflow.js';

const SPEC_KEYS = ['kind', 'shape', 'axes', 'norm', 'layout', 'realInput'] as const;

/**
 * The fields of a plan's spec that apply to tensors. Precision and strides do not, since tensors are float32 and dense.
 */
export type TensorSpec = Pick<FourierSpec, (typeof SPEC_KEYS)[number]>;

/**
 * The type of a plan's input or output: one tensor, or `{ re, im }` if the array is complex and the layout is 'split'.
 * `Real` matches the specs for which that array is real.
 */
type Passed<Spec extends TensorSpec, Real> = Spec extends Real
  ? Tensor
  : 'layout' extends keyof Spec
    ? Spec['layout'] extends 'split'
      ? Split<Tensor>
      : Spec['layout'] extends 'interleaved' | undefined
        ? Tensor
        : Tensor | Split<Tensor>
    : Tensor;

/** A transform of float32 tensors. A complex array has a last axis of 2, or with layout 'split' is `{ re, im }`. */
export interface TensorPlan<Spec extends TensorSpec = TensorSpec> extends Disposable {
  /** Returns new tensors, as any TensorFlow.js operation does, and reads nothing back. */
  run(input: Passed<Spec, { kind: 'rfft' | 'ihfft' } | { realInput: true }>): Passed<Spec, { kind: 'irfft' | 'hfft' }>;
  /** Describes the plan's stages, its tensor operations and the memory that it needs. */
  explain(): string;
  /** Frees the plan's tables, which `tf.tidy` does not free. It is safe to call more than once. */
  dispose(): void;
}

/** Plans a differentiable transform from tensors to tensors, on the active backend of the caller's TensorFlow.js. */
export function planTensors<const Spec extends TensorSpec>(tf: TensorFlow, spec: Spec): TensorPlan<Spec> {
  checkTensorFlow(tf);
  checkKeys('the problem', spec, SPEC_KEYS);
  const problem = fourierProblem(spec);
  checkArraySizes(problem, tfjs);
  const { input, output } = problem;
  usableBackend(tf);
  const plan = planIR(spec, tensorTarget());
  const transform = new Differentiable(tf, lowerPlan(plan));
  const run = (given: unknown): Tensor | Split<Tensor> => {
    const inputs = tensorsOf(tf, given, input);
    const [re, im] = scoped(tf, () => transform.apply(inputs, shapeOf(output)));
    return im ? { re, im } : re;
  };
  const dispose = (): void => transform.dispose();
  return {
    run: run as TensorPlan<Spec>['run'],
    explain: () => `${printPlan(plan)}\n${transform.executor.describe()}`,
    dispose,
    [Symbol.dispose]: dispose,
  };
}

function shapeOf({ shape, element }: ArrayLayout): readonly number[] {
  return element === 'interleaved' ? [...shape, 2] : shape;
}

/** Checks a caller's input against the plan's layout, and returns its one or two tensors. */
function tensorsOf(tf: TensorFlow, given: unknown, layout: ArrayLayout): Tensor[] {
  const shape = shapeOf(layout);
  const checked = (name: string, value: unknown): Tensor => {
    const expected = `a float32 tensor of shape ${show(shape)}`;
    if (!(value instanceof tf.Tensor)) throw invalid(name, expected, value);
    if (value.isDisposed) throw new FFTError('DISPOSED', `${name} has been disposed; pass a live tensor`);
    if (value.dtype === 'float32' && String(value.shape) === String(shape)) return value;
    const hint = value.dtype === 'complex64' ? "; use layout 'split' with { re: tf.real(z), im: tf.imag(z) }" : '';
    const received = `${value.dtype} of shape ${show(value.shape)}`;
    throw new FFTError('INVALID_ARGUMENT', `${name} must be ${expected}; received ${received}${hint}`);
  };
  if (layout.element !== 'split') return [checked('input', given)];
  const { re, im } = (given ?? {}) as Partial<Split<unknown>>;
  if (re === undefined) throw invalid('input', "{ re, im } for layout 'split'", given);
  return [checked('input.re', re), checked('input.im', im)];
}

import type { ConvolutionSpec } from '@omnifft/core';
import { product } from '../definition.js';
import { geometryOf, positionsOf, rowMajor } from '../harness/geometry.js';
import { type Group, type Scenario, verifyLinear } from '../harness/scenario.js';
import { addProduct, conjugate, copyElement, type WideArray, widen, wideZeros } from '../oracle/wide-array.js';
import { familyScenario, planFamilyProblem, scalarsOf, withSecondInput } from './problem.js';

type Spec = ConvolutionSpec & { readonly kernelShape: readonly number[] };

const MODES = ['full', 'same', 'valid'] as const;

/** Whether the convolution runs along this axis. Any other axis is a batch axis, and is broadcast. */
function isSummed({ axes }: Spec, axis: number): boolean {
  return axes?.includes(axis) ?? true;
}

function resultShape(spec: Spec, mode = spec.mode): number[] {
  return spec.shape.map((length, axis) => {
    const taps = spec.kernelShape[axis];
    if (mode === 'same') return length;
    if (!isSummed(spec, axis)) return Math.max(length, taps);
    return mode === 'valid' ? Math.abs(length - taps) + 1 : length + taps - 1;
  });
}

/**
 * The direct convolution: adds each product of a sample and a tap to the 'full' result, then crops that about its
 * centre to the shape of the spec's mode.
 */
function definition(spec: Spec, signal: WideArray, kernel: WideArray): WideArray {
  const { shape, kernelShape, kind } = spec;
  const [fullShape, kept] = [resultShape(spec, 'full'), resultShape(spec)];
  const [full, fullStrides] = [wideZeros(product(fullShape)), rowMajor(fullShape)];
  const walk = (lengths: readonly number[], strides: readonly number[], offset = 0): Int32Array =>
    positionsOf({ shape: lengths, strides, offset });
  const summed = (lengths: readonly number[]): number[] => lengths.map((n, axis) => (isSummed(spec, axis) ? n : 1));
  const batch = fullShape.map((length, axis) => (isSummed(spec, axis) ? 1 : length));
  const broadcast = (lengths: readonly number[]): number[] =>
    rowMajor(lengths).map((s, axis) => (lengths[axis] > 1 ? s : 0));

  const [samples, sampleShifts] = [rowMajor(shape), fullStrides].map((strides) => walk(summed(shape), strides));
  const [taps, tapShifts] = [rowMajor(kernelShape), fullStrides].map((strides) => walk(summed(kernelShape), strides));
  if (kind === 'correlate') {
    conjugate(kernel);
    taps.reverse();
  }
  const [rows, signalRows, kernelRows] = [fullStrides, broadcast(shape), broadcast(kernelShape)].map((s) =>
    walk(batch, s),
  );
  for (const [row, start] of rows.entries()) {
    for (let i = 0; i < samples.length; i++) {
      for (let j = 0; j < taps.length; j++) {
        const to = start + sampleShifts[i] + tapShifts[j];
        addProduct(full, to, signal, signalRows[row] + samples[i], kernel, kernelRows[row] + taps[j]);
      }
    }
  }

  const corner = kept.reduce((total, length, axis) => total + ((fullShape[axis] - length) >> 1) * fullStrides[axis], 0);
  const result = wideZeros(product(kept));
  for (const [to, from] of walk(kept, fullStrides, corner).entries()) copyElement(result, to, full, from);
  return result;
}

/** Two scenarios for a spec: one with the kernel fixed in the plan, and one with the kernel as a second input. */
function scenariosFor(spec: Spec): Scenario[] {
  const real = !spec.complex;
  const [input, taps, output] = [spec.shape, spec.kernelShape, resultShape(spec)].map((shape) => ({ shape, real }));
  const problem = { spec, input, output, transforms: 3, points: product(resultShape(spec, 'full')) };
  return [true, false].map((isFixed) =>
    familyScenario(problem, isFixed ? 'fixed kernel' : '', async (context) => {
      const kernel = context.sample({ input: geometryOf(taps) });
      const values = scalarsOf(kernel, taps);
      const planned = await planFamilyProblem(context, problem, isFixed ? { kernel: values } : {});
      const subject = isFixed ? planned : withSecondInput(planned, ['signal', 'kernel'], values);
      return verifyLinear(context, subject, (signal) => definition(spec, widen(signal), widen(kernel)));
    }),
  );
}

const kind = 'convolve';

export const convolution: Group = {
  name: 'convolution',
  scenarios: () =>
    (
      [
        ...MODES.flatMap((mode): Spec[] => [
          { kind, shape: [100], kernelShape: [14], mode },
          { kind: 'correlate', shape: [9], kernelShape: [50], mode, complex: true },
          { kind: 'correlate', shape: [20, 31], kernelShape: [4, 7], mode },
          { kind, shape: [6000], kernelShape: [33], mode },
        ]),
        { kind, shape: [1], kernelShape: [1] },
        { kind, shape: [2], kernelShape: [2] },
        { kind: 'correlate', shape: [1, 7], kernelShape: [5, 1], complex: true },
        { kind, shape: [5, 6, 7], kernelShape: [3, 8, 2], complex: true },
        { kind, shape: [700], kernelShape: [900] },
        { kind, shape: [3, 2000], kernelShape: [1, 20], axes: [1] },
        { kind: 'correlate', shape: [1, 90], kernelShape: [4, 20], axes: [1], mode: 'valid' },
        { kind, shape: [3000, 3], kernelShape: [16, 3], axes: [0], complex: true },
        { kind, shape: [12, 3, 10], kernelShape: [5, 1, 4], axes: [0, 2], mode: 'same' },
        { kind: 'correlate', shape: [25], kernelShape: [9000] },
        { kind, shape: [150000], kernelShape: [8] },
        // This line is long enough to be factored into a matrix whose columns and rows are transformed in separate
        // passes.
        { kind, shape: [40000, 2], kernelShape: [3, 2], complex: true },
      ] satisfies Spec[]
    ).flatMap(scenariosFor),
};

export const directConvolution: Group = {
  name: 'direct-convolution',
  scenarios: () =>
    (
      [
        ...MODES.flatMap((mode): Spec[] => [
          { kind, shape: [100], kernelShape: [5], mode },
          { kind: 'correlate', shape: [9], kernelShape: [50], mode, complex: true },
          { kind: 'correlate', shape: [20, 31], kernelShape: [4, 7], mode },
        ]),
        { kind, shape: [1], kernelShape: [1] },
        { kind, shape: [6000], kernelShape: [33] },
        // These sums are long enough for their partial sums to be added in two rounds.
        { kind, shape: [300], kernelShape: [400] },
        { kind, shape: [5, 6, 7], kernelShape: [3, 8, 2], complex: true },
        { kind, shape: [12, 3, 10], kernelShape: [5, 1, 4], axes: [0, 2], mode: 'same' },
        { kind: 'correlate', shape: [1, 90], kernelShape: [4, 20], axes: [1], mode: 'valid' },
      ] satisfies Spec[]
    ).flatMap((spec) => scenariosFor({ ...spec, method: 'direct' })),
};

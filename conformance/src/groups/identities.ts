import type { FourierSpec } from '@omnifft/core';
import { definitionOf } from '../definition.js';
import { type Measurement, relativeError, worstOf } from '../harness/accuracy.js';
import type { CaseContext, FourierPlanUnderTest } from '../harness/case-context.js';
import { runFinite } from '../harness/guarded-run.js';
import { type Group, scenario, verify } from '../harness/scenario.js';
import { constant, impulseAt, noise, type Signal } from '../harness/signals.js';
import { add, type DoubleDouble, divide, multiply, negate } from '../oracle/double-double.js';
import { Roots } from '../oracle/roots.js';
import { multiplyElements, widen, wideZeros } from '../oracle/wide-array.js';

// Each error here is divided by the summed norms of the transforms in it. By the triangle inequality, a backend
// within the accuracy bound is then within the same bound on every identity.

type Identity = (context: CaseContext, subject: FourierPlanUnderTest) => Promise<Measurement>;

function energyOf(values: Float64Array, weightOf: (element: number) => number = () => 1): DoubleDouble {
  return values.reduce<DoubleDouble>(
    (sum, value, scalar) => add(sum, multiply([weightOf(scalar >> 1) * value, 0], [value, 0])),
    [0, 0],
  );
}

function normOf(values: Float64Array): number {
  return Math.sqrt(energyOf(values)[0]);
}

const impulses: Identity = async (context, subject) => {
  const [length] = subject.input.shape;
  const measurements: Measurement[] = [];
  for (const element of new Set([0, 1, length >> 1, length - 1])) {
    measurements.push(await verify(context, subject, {}, impulseAt(element)));
  }
  return worstOf(measurements);
};

const constantSignal: Identity = (context, subject) => verify(context, subject, {}, constant);

/** Noise rounded to 20 fractional bits, so that sums of its small integer multiples are exact in f32. */
const coarseNoise: Signal = (elements, random) =>
  noise(elements, random).map((value) => Math.round(value * 2 ** 20) / 2 ** 20);

const linearity: Identity = async (context, subject) => {
  // Weights that summed to one would let a constant bias through.
  const [a, b] = [2, -5];
  const [x, y] = [context.sample(subject, coarseNoise), context.sample(subject, coarseNoise)];
  const mixture = x.map((value, scalar) => a * value + b * y[scalar]);
  const [ofX, ofY] = [await runFinite(subject, x), await runFinite(subject, y)];
  const ofMixture = await runFinite(subject, mixture);
  const residual = ofMixture.map((value, scalar) => {
    const expected = add(multiply([a, 0], [ofX[scalar], 0]), multiply([b, 0], [ofY[scalar], 0]));
    return add(expected, [-value, 0])[0];
  });
  const norms = normOf(ofMixture) + Math.abs(a) * normOf(ofX) + Math.abs(b) * normOf(ofY);
  return { error: normOf(residual) / norms, bound: subject.bound };
};

/** The shift theorem: a delay of one sample multiplies bin k by the k-th power of the transform's root of unity. */
const shift: Identity = async (context, subject) => {
  const [length] = subject.input.shape;
  const { sign } = definitionOf(subject.spec);
  const signal = context.sample(subject);
  const delayed = signal.map((_, scalar) => signal[(scalar + 2 * (length - 1)) % (2 * length)]);
  const rotated = widen(await runFinite(subject, signal));
  const [roots, root] = [new Roots(length), wideZeros(1)];
  for (let bin = 0; bin < subject.output.shape[0]; bin++) {
    roots.write(root, 0, (length - sign * bin) % length);
    multiplyElements(rotated, bin, rotated, bin, root, 0);
  }
  return { error: relativeError(await runFinite(subject, delayed), rotated) / 2, bound: subject.bound };
};

const parseval: Identity = async (context, subject) => {
  const [length] = subject.input.shape;
  const { halved, normPower } = definitionOf(subject.spec);
  const signal = context.sample(subject);
  const timesInFullSpectrum = (bin: number): number => (halved && (2 * bin) % length !== 0 ? 2 : 1);
  const actual = energyOf(await runFinite(subject, signal), timesInFullSpectrum);
  const expected = divide(multiply(energyOf(signal), [length, 0]), length ** (2 * normPower));
  // The relative error of a norm is half that of its square.
  return { error: Math.abs(add(actual, negate(expected))[0]) / (2 * expected[0]), bound: subject.bound };
};

const IDENTITIES: Record<string, Identity> = {
  impulses,
  constant: constantSignal,
  linearity,
  shift,
  Parseval: parseval,
};

export const identities: Group = {
  name: 'identities',
  scenarios: () =>
    [16, 45, 97, 358, 4096].flatMap((length) =>
      Object.entries(IDENTITIES).flatMap(([name, identity]) => {
        // These two identities leave out irfft. Its input, a half spectrum, cannot be shifted cyclically, and the
        // imaginary parts of its DC and Nyquist bins carry no energy into the result.
        const needsFullInput = identity === shift || identity === parseval;
        const kinds = needsFullInput ? (['fft', 'ifft', 'rfft'] as const) : (['fft', 'rfft', 'irfft'] as const);
        return kinds.map((kind) => {
          const spec: FourierSpec = { kind, shape: [length] };
          return scenario(spec, name, async (context) => identity(context, await context.plan(spec)));
        });
      }),
    ),
};

import type { HankelSpec } from '@omnifft/core';
import { type Group, type Scenario, verifyLinear } from '../harness/scenario.js';
import { add, type DoubleDouble, divide } from '../oracle/double-double.js';
import { mapLines, type Oracle } from '../oracle/oracle.js';
import { conjugate, multiplyElements, scale, WIDTH, type WideArray, widen } from '../oracle/wide-array.js';
import { familyScenario, planFamilyProblem } from './problem.js';

type Spec = Required<Omit<HankelSpec, 'precision'>>;

/** Both the plan and this definition compute the coefficients in doubles, from values of Γ that are good to about this. */
const COEFFICIENT_ERROR = 1e-14;
const STEP = 1 / 8;

/**
 * The modulus and angle of Γ(x + iy) = ∫ exp((x + iy)·t − eᵗ) dt, by the trapezoidal rule. For x ≥ ½ and |y| ≤ 2, the
 * rule's own error is below that of rounding.
 */
function gamma(x: number, y: number): { modulus: number; angle: number } {
  const [re, im] = [Math.cos, Math.sin].map((part) => {
    let total: DoubleDouble = [0, 0];
    for (let t = -80; t < 5; t += STEP) total = add(total, [Math.exp(x * t - Math.exp(t)) * part(y * t), 0]);
    return STEP * total[0];
  });
  return { modulus: Math.hypot(re, im), angle: Math.atan2(im, re) };
}

/** What FFTLog multiplies a bin of the whole spectrum by. */
function coefficient({ kind, dln, mu, offset, bias }: Spec, length: number, bin: number): WideArray {
  const y = (Math.PI * (2 * bin > length ? bin - length : bin)) / (length * dln);
  const [above, below] = [gamma((mu + 1 + bias) / 2, y), gamma((mu + 1 - bias) / 2, -y)];
  const modulus = (2 ** bias * above.modulus) / below.modulus;
  const angle = above.angle - below.angle + 2 * y * (Math.LN2 - offset);
  const [re, im] = [modulus * Math.cos(angle), 2 * bin === length ? 0 : modulus * Math.sin(angle)];
  const divisor = kind === 'ifht' ? re * re + im * im : 1;
  return Float64Array.of(re / divisor, 0, im / divisor, 0);
}

function transformLine(spec: Spec, line: WideArray, oracle: Oracle): void {
  const { kind, dln, offset, bias } = spec;
  const length = line.length / WIDTH;
  const multiplyBy = (factorAt: (at: number) => WideArray): void => {
    for (let at = 0; at < length; at++) multiplyElements(line, at, line, at, factorAt(at), 0);
  };
  const applyPowerLaw = (exponent: number, shift: number): void =>
    multiplyBy((at) => Float64Array.of(Math.exp(exponent * ((at - (length - 1) / 2) * dln + shift)), 0, 0, 0));

  applyPowerLaw(kind === 'fht' ? -bias : bias, kind === 'fht' ? 0 : offset);
  oracle.forward(line);
  multiplyBy((bin) => coefficient(spec, length, bin));
  conjugate(line);
  oracle.forward(line);
  scale(line, divide([1, 0], length));
  const backward = line.slice();
  for (let at = 0; at < length; at++)
    line.set(backward.subarray(WIDTH * at, WIDTH * (at + 1)), WIDTH * (length - 1 - at));
  applyPowerLaw(kind === 'fht' ? -bias : bias, kind === 'fht' ? offset : 0);
}

function scenarioFor(spec: Spec): Scenario {
  const { shape } = spec;
  const [side, axis] = [{ shape, real: true }, shape.length - 1];
  const problem = { spec, input: side, output: side, transforms: 2, points: shape[axis] };
  return familyScenario(problem, '', async (context) => {
    const subject = await planFamilyProblem(context, problem);
    return verifyLinear(context, { ...subject, bound: subject.bound + COEFFICIENT_ERROR }, (input) =>
      mapLines(widen(input), shape, axis, shape[axis], (line) => transformLine(spec, line, context.oracle)),
    );
  });
}

export const hankel: Group = {
  name: 'hankel',
  scenarios: () =>
    (['fht', 'ifht'] as const).flatMap((kind) => [
      ...[1, 2, 15, 64, 101, 500].map((length) =>
        scenarioFor({ kind, shape: [length], dln: 1, mu: 0, offset: 0, bias: 0 }),
      ),
      scenarioFor({ kind, shape: [3, 32], dln: 0.875, mu: 2, offset: 0.25, bias: 0.03125 }),
      scenarioFor({ kind, shape: [2, 3, 9], dln: -1.5, mu: 0.5, offset: -1, bias: -0.0625 }),
    ]),
};

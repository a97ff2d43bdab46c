import { interpret } from '../src/ir/interpret.js';
import { emitPlan } from '../src/planner/plan.js';
import { ALL_RULES } from '../src/planner/rules/all.js';

/** Seeded values in [−0.5, 0.5). */
export function noise(length, seed = 1) {
  let state = seed;
  return Float64Array.from({ length }, () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32 - 0.5;
  });
}

/** The defining sum along the given axes of a row-major, interleaved array. */
export function plainDft(data, shape, axes, sign) {
  return axes.reduce((from, axis) => {
    const length = shape[axis];
    const stride = shape.slice(axis + 1).reduce((a, b) => a * b, 1);
    const to = new Float64Array(from.length);
    for (let at = 0; at < from.length / 2; at++) {
      const bin = Math.floor(at / stride) % length;
      for (let point = 0; point < length; point++) {
        const angle = (sign * 2 * Math.PI * ((point * bin) % length)) / length;
        const source = 2 * (at + (point - bin) * stride);
        to[2 * at] += from[source] * Math.cos(angle) - from[source + 1] * Math.sin(angle);
        to[2 * at + 1] += from[source] * Math.sin(angle) + from[source + 1] * Math.cos(angle);
      }
    }
    return to;
  }, data);
}

export const asComplex = (reals) => Float64Array.from([...reals].flatMap((value) => [value, 0]));

export function relativeError(actual, expected) {
  if (actual.length !== expected.length) return Infinity;
  const squares = (values) => values.reduce((total, value) => total + value * value, 0);
  return Math.sqrt(squares(Float64Array.from(expected, (value, at) => actual[at] - value)) / squares(expected));
}

export function run(plan, input, type = Float64Array) {
  const { buffer } = plan.outputs[0];
  const output = new type(buffer.length * buffer.components);
  interpret(plan, [input], [output]);
  return output;
}

/** A device with tiny tiles, so that short lengths exercise every rule. */
export const SMALL_TARGET = {
  radices: [2, 3, 4, 5, 7, 8],
  tile: { contiguous: 32, strided: 16, convolution: 32, factor: 16, width: 4, nests: false },
  memoryCost: 4,
  passCost: ({ radix, twiddled, real }) => (real ? 0.5 : 1) * (2 + radix / 4) + (twiddled ? 1 : 0),
};

export const recipe = (rule, length, ...parts) => ({
  rule,
  length,
  parts: parts.map((part) => (typeof part === 'number' ? recipe('direct', part) : part)),
});

/** The plan of a problem that needs one recipe. */
export const planWith = (problem, chosen) => emitPlan(problem, { transform: () => chosen }, ALL_RULES);

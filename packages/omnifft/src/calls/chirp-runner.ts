import {
  allocating,
  ChirpConvolution,
  type ChirpSum,
  chirpRoom,
  type Problem,
  primeFactors,
  product,
} from '@omnifft/core/internal';
import { sharedRunner } from './shared-runner.js';
import type { Runner } from './unchecked-plan.js';

/** Round numbers and the lengths of `nextFastLen` have no larger factor. They tend to recur, so they get passes of their own. */
const LARGEST_FAST_FACTOR = 13;
/** A shorter line takes far less time than a convolution. More work than these limits repays planning for its length. */
const [LEAST_LENGTH, MOST_LINES, MOST_ELEMENTS] = [64, 16, 2 ** 14];

/** By precision, forms and padded length. The limits above bound their number, and they hold some megabytes at most. */
const convolutions = /* @__PURE__ */ new Map<string, Convolution | undefined>();

type Convolution = (sum: ChirpSum) => Runner;

/**
 * Runs a short transform of an awkward length on a plan that it shares with many lengths. Even the cheapest planning would
 * take several times as long as the transform. Returns undefined for a problem that is better planned.
 */
export function chirpRunner(sum: ChirpSum, problem: Problem): Runner | undefined {
  const { period, input, output } = sum;
  const lines = product(problem.inputs[0].shape) / input.length;
  const length = Math.max(input.length, output.length);
  if (length < LEAST_LENGTH || lines > MOST_LINES || lines * length > MOST_ELEMENTS) return undefined;
  if (primeFactors(period).every((factor) => factor <= LARGEST_FAST_FACTOR)) return undefined;
  const key = `${problem.arithmetic.kind} ${input.form} ${output.form} ${chirpRoom(sum)[0]}`;
  const convolution = convolutions.get(key) ?? planConvolution(sum, problem);
  convolutions.set(key, convolution);
  return convolution?.(sum);
}

function planConvolution(like: ChirpSum, { arithmetic }: Problem): Convolution | undefined {
  const convolution = allocating(() => new ChirpConvolution(like, arithmetic));
  const [kernel, line] = [sharedRunner(convolution.kernelProblem, true), sharedRunner(convolution.problem, true)];
  if (!kernel || !line) return undefined;
  return (sum) => ({ run: ([from, to]) => convolution.run(sum, from, to, kernel, line), dispose() {} });
}

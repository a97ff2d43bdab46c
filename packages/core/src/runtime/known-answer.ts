import type { OpenBackend, Settings } from '../contract/backend.js';
import type { Target } from '../contract/target.js';
import { interpret } from '../ir/interpret.js';
import type { PlanIR } from '../ir/nodes.js';
import { scalarsIn } from '../ir/region.js';
import type { Arithmetic, HostArray } from '../math/ring.js';
import { hostArrayType, scalarBytes } from '../math/ring.js';
import type { Plannable } from '../planner/plan.js';
import { draftPlan } from '../planner/plan.js';
import { scalarsOf } from '../problem/layout.js';
import type { Signature } from '../problem/signature.js';
import type { Coroutine } from '../support/coroutine.js';
import { wait } from '../support/coroutine.js';
import { FFTError } from '../support/errors.js';
import { checkArraySizes } from './admit.js';
import { compileOn } from './devices.js';

/** The relative L2 error allowed: several times each precision's bound, and far below what one wrong operation causes. */
const TOLERANCES: Record<Arithmetic['kind'], number> = {
  f64: 1e-13,
  f32: 1e-5,
  f32x2: 1e-12,
  f16x2: 5e-5,
  f16: 2e-2,
  modular: 0,
};

/** The interpreter takes some tens of milliseconds over arrays of this many scalars. */
const MOST_SCALARS_TO_INTERPRET = 2 ** 11;

/** The interpreter evaluates a butterfly by the defining sum, so small radices are the quickest for it. */
const INTERPRETER: Target = { radices: [2, 3, 4, 5, 7], memoryCost: 0, passCost: ({ radix }) => 2 + radix };

/** Sums over an output, both divided by the same factor: of the squared errors, and of the squared expected values. */
export interface SquaredError {
  readonly error: number;
  readonly size: number;
}

/** A backend that computes the expected result, and how it is to plan that. */
export interface Reference extends OpenBackend {
  readonly settings: Settings;
  readonly synchronous: boolean;
  /** Changes what the planner is told of the device. */
  readonly adapt?: (target: Target) => Target;
}

/** A known-answer test: seeded noise for a problem's inputs, and the outputs that any right program gives for it. */
export class KnownAnswer {
  readonly inputs: readonly HostArray[];
  private readonly expected: readonly HostArray[];

  private constructor(
    ir: PlanIR,
    private readonly arithmetic: Arithmetic,
    seed: number,
  ) {
    const ArrayType = hostArrayType(arithmetic);
    [this.inputs, this.expected] = [ir.inputs, ir.outputs].map((ports) =>
      ports.map(({ buffer }) => new ArrayType(scalarsIn(buffer))),
    );
    fillWithNoise(this.inputs, arithmetic, seed);
  }

  /** The interpreter's answer, which depends on no backend but is very slow to get. */
  static interpreted(problem: Plannable, seed = 1): KnownAnswer {
    const { ir } = draftPlan(problem, { target: INTERPRETER });
    const answer = new KnownAnswer(ir, problem.arithmetic, seed);
    interpret(ir, answer.inputs, answer.expected);
    return answer;
  }

  /**
   * A reference backend's answer, or the interpreter's if the problem is small. If the reference lacks the problem's
   * precision, it computes in that of the host arrays, which is no lower.
   */
  static *from(reference: Reference, problem: Plannable, seed = 1): Coroutine<KnownAnswer> {
    if (largestArrayOf(problem) <= MOST_SCALARS_TO_INTERPRET) return KnownAnswer.interpreted(problem, seed);
    const { backend, device, settings, synchronous, adapt } = reference;
    const arithmetic: Arithmetic = backend.capabilities.precisions.includes(problem.arithmetic.kind)
      ? problem.arithmetic
      : { kind: scalarBytes(problem.arithmetic) === 8 ? 'f64' : 'f32' };
    checkArraySizes(problem, backend);
    const target = device.target(arithmetic, settings);
    const { ir } = draftPlan({ ...problem, arithmetic }, { target: adapt?.(target) ?? target });
    const program = yield* compileOn(device, ir, settings, synchronous);
    try {
      const answer = new KnownAnswer(ir, problem.arithmetic, seed);
      yield* wait(program.run([...answer.inputs, ...answer.expected]));
      return answer;
    } finally {
      program.dispose();
    }
  }

  /** Zeroed arrays for a run's outputs. */
  newOutputs(): HostArray[] {
    return this.expected.map(({ length }) => new (hostArrayType(this.arithmetic))(length));
  }

  compare(outputs: readonly HostArray[]): SquaredError {
    // Dividing by the largest value keeps the squares within range. A value that overflows in any program is skipped.
    let peak = 0;
    for (const expected of this.expected) {
      for (const value of expected) if (Number.isFinite(value)) peak = Math.max(peak, Math.abs(value));
    }
    const unit = peak > 1e100 || (peak > 0 && peak < 1e-100) ? peak : 1;
    let [error, size] = [0, 0];
    for (const [port, expected] of this.expected.entries()) {
      const actual = outputs[port];
      for (let at = 0; at < expected.length; at++) {
        if (!Number.isFinite(expected[at])) continue;
        error += ((actual[at] - expected[at]) / unit) ** 2;
        size += (expected[at] / unit) ** 2;
      }
    }
    return { error, size };
  }

  /** Fails with `UNSUPPORTED` unless these are the expected outputs. */
  check(outputs: readonly HostArray[]): void {
    const fault = faultOf(this.compare(outputs), this.arithmetic);
    if (fault) throw new FFTError('UNSUPPORTED', fault);
  }
}

/** Says how wrong a result is, or gives undefined if its error is that of rounding alone. */
export function faultOf({ error, size }: SquaredError, { kind }: Arithmetic): string | undefined {
  if (error <= TOLERANCES[kind] ** 2 * size) return undefined;
  return `its result is wrong, by a relative error of ${Math.sqrt(error / size).toExponential(1)}`;
}

/** In scalars. */
export function largestArrayOf({ inputs, outputs }: Signature): number {
  return Math.max(...[...inputs, ...outputs].map(scalarsOf));
}

function fillWithNoise(arrays: readonly HostArray[], arithmetic: Arithmetic, seed: number): void {
  const [range, least] = arithmetic.kind === 'modular' ? [arithmetic.modulus, 0] : [2, -1];
  // A small state would take some steps to fill its bits.
  let state = Math.imul(seed, 0x9e3779b1);
  for (const array of arrays) {
    for (let at = 0; at < array.length; at++) {
      // Marsaglia's xorshift.
      state ^= state << 13;
      state ^= state >>> 17;
      state ^= state << 5;
      array[at] = least + (range * (state >>> 0)) / 2 ** 32;
    }
  }
}

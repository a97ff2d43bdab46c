import type { OpenBackend, Settings } from '../contract/backend.js';
import type { Target } from '../contract/target.js';
import { interpret } from '../ir/interpret.js';
import type { PlanIR } from '../ir/nodes.js';
import { scalarsIn } from '../ir/region.js';
import type { Arithmetic, HostArray } from '../math/ring.js';
import { hostArrayType, scalarBytes } from '../math/ring.js';
import type { Plannable } from '../planner/plan.js';
import { draftPlan } from '../planner/plan.js';
import type { Coroutine } from '../support/coroutine.js';
import { wait } from '../support/coroutine.js';
import { FFTError } from '../support/errors.js';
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

/** A known-answer test: seeded noise for a problem's inputs, and the outputs that any right program gives for it. */
export class KnownAnswer {
  readonly inputs: readonly HostArray[];
  private readonly expected: readonly HostArray[];
  private readonly tolerance: number;

  private constructor(ir: PlanIR, arithmetic: Arithmetic) {
    const ArrayType = hostArrayType(arithmetic);
    [this.inputs, this.expected] = [ir.inputs, ir.outputs].map((ports) =>
      ports.map(({ buffer }) => new ArrayType(scalarsIn(buffer))),
    );
    fillWithNoise(this.inputs, arithmetic);
    this.tolerance = TOLERANCES[arithmetic.kind];
  }

  /**
   * The answer of a reference backend, or the interpreter's if the problem is small. If the reference lacks the problem's
   * precision it computes in that of the host arrays, which is no lower. `adapt` may change what the planner is told.
   */
  static *fromBackend(
    problem: Plannable,
    { backend, device }: OpenBackend,
    { settings, synchronous }: { readonly settings: Settings; readonly synchronous: boolean },
    adapt = (target: Target): Target => target,
  ): Coroutine<KnownAnswer> {
    const arithmetic: Arithmetic = backend.capabilities.precisions.includes(problem.arithmetic.kind)
      ? problem.arithmetic
      : { kind: scalarBytes(problem.arithmetic) === 8 ? 'f64' : 'f32' };
    const { ir } = draftPlan({ ...problem, arithmetic }, { target: adapt(device.target(arithmetic, settings)) });
    const answer = new KnownAnswer(ir, problem.arithmetic);
    const arrays = [...answer.inputs, ...answer.expected];
    if (arrays.every(({ length }) => length <= MOST_SCALARS_TO_INTERPRET)) {
      interpret(ir, answer.inputs, answer.expected);
      return answer;
    }
    const program = yield* compileOn(device, ir, settings, synchronous);
    try {
      yield* wait(program.run(arrays));
    } finally {
      program.dispose();
    }
    return answer;
  }

  /** Fails with `UNSUPPORTED` unless these are the expected outputs. */
  check(outputs: readonly HostArray[]): void {
    let [difference, size] = [0, 0];
    for (const [port, expected] of this.expected.entries()) {
      const actual = outputs[port];
      for (let at = 0; at < expected.length; at++) {
        difference += (actual[at] - expected[at]) ** 2;
        size += expected[at] ** 2;
      }
    }
    if (difference <= this.tolerance ** 2 * size) return;
    const error = Math.sqrt(difference / size).toExponential(1);
    throw new FFTError('UNSUPPORTED', `its result is wrong, by a relative error of ${error}`);
  }
}

function fillWithNoise(arrays: readonly HostArray[], arithmetic: Arithmetic): void {
  const [range, least] = arithmetic.kind === 'modular' ? [arithmetic.modulus, 0] : [2, -1];
  let state = 1;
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

import type { Backend, Program } from '../contract/backend.js';
import { isTooLarge } from '../contract/memory-limit.js';
import { product } from '../math/integers.js';
import type { Plannable } from '../planner/plan.js';
import type { Signal } from '../support/aborts.js';
import type { Coroutine } from '../support/coroutine.js';
import { catchingOutOfMemory, wait } from '../support/coroutine.js';
import { FFTError, messageOf } from '../support/errors.js';
import { openDevice } from './devices.js';
import type { Reference, SquaredError } from './known-answer.js';
import { faultOf, KnownAnswer, largestArrayOf } from './known-answer.js';

/** The interpreter takes seconds and hundreds of megabytes for arrays of this many scalars. */
const MOST_SCALARS_WITHOUT_REFERENCE = 2 ** 18;
/**
 * A few outputs can all be small by chance, which would make their rounding errors look large. So a problem with fewer
 * outputs than this is run again on other noise, and the errors are pooled.
 */
const FEWEST_SCALARS_COMPARED = 16;

/** The option `verify`: runs a compiled program once on noise, and compares its result with an independent one. */
export class Verifier {
  /** The first of `references` that opens, and is not the backend under test, computes the expected result. */
  constructor(
    private readonly references: readonly Backend[],
    private readonly synchronous: boolean,
    private readonly signal?: Signal,
  ) {}

  /** The same for a plan that is made without `await` and heeds no signal. */
  forSync(): Verifier {
    return new Verifier(this.references, true);
  }

  /** Disposes of the program and fails if it is wrong, with `UNSUPPORTED`, or if it cannot be checked. */
  *verify(program: Program, problem: Plannable, backend: Backend): Coroutine<void> {
    try {
      const fault = faultOf(yield* this.pooledError(program, problem, backend), problem.arithmetic);
      if (fault) throw verificationFailure(`the plan failed verification on ${backend.name}: ${fault}`);
    } catch (error) {
      program.dispose();
      throw error;
    }
  }

  private *pooledError(program: Program, problem: Plannable, backend: Backend): Coroutine<SquaredError> {
    const { signal } = this;
    const reference = yield* this.openReference(backend);
    const outputScalars = problem.outputs.reduce((total, { shape }) => total + product(shape), 0);
    const total = { error: 0, size: 0 };
    for (let seed = 1; seed <= Math.ceil(FEWEST_SCALARS_COMPARED / outputScalars); seed++) {
      signal?.throwIfAborted();
      const answer = yield* knownAnswer(problem, reference, seed);
      const outputs = answer.newOutputs();
      // The program is run in the way that the caller will run it.
      const run = (!this.synchronous && program.runAsync) || program.run;
      yield* wait(run.call(program, [...answer.inputs, ...outputs], signal));
      const { error, size } = answer.compare(outputs);
      total.error += error;
      total.size += size;
    }
    return total;
  }

  private *openReference(underTest: Backend): Coroutine<Reference | undefined> {
    const { synchronous } = this;
    for (const backend of this.references.filter(({ name }) => name !== underTest.name)) {
      try {
        const device = yield* openDevice(backend, undefined, synchronous);
        return { backend, device, settings: { memoryLimit: Infinity }, synchronous };
      } catch {
        // A policy may forbid WebAssembly, and then the next reference or the interpreter serves.
      }
    }
    return undefined;
  }
}

function* knownAnswer(problem: Plannable, reference: Reference | undefined, seed: number): Coroutine<KnownAnswer> {
  const tooLarge = (reason: string, cause?: unknown): FFTError =>
    new FFTError('TOO_LARGE', `the plan is too large to verify: ${reason}`, { cause });
  if (reference) {
    try {
      return yield* catchingOutOfMemory(KnownAnswer.from(reference, problem, seed));
    } catch (error) {
      throw isTooLarge(error) ? tooLarge(`on ${reference.backend.name}, ${messageOf(error)}`, error) : error;
    }
  }
  if (largestArrayOf(problem) <= MOST_SCALARS_WITHOUT_REFERENCE) return KnownAnswer.interpreted(problem, seed);
  const limit = `the interpreter takes arrays of up to ${MOST_SCALARS_WITHOUT_REFERENCE} values`;
  throw tooLarge(`there is no other backend to compare it with, and ${limit}`);
}

/** It is marked so that 'auto' can tell a wrong result, which it reports, from a backend that merely declines. */
function verificationFailure(message: string): FFTError {
  return Object.assign(new FFTError('UNSUPPORTED', message), { isWrongResult: true });
}

import type { HostArray } from '../contract.js';
import { FFTError } from '../errors.js';
import { interpret } from '../ir/interpret.js';
import { scalarsIn } from '../ir/region.js';
import { type Arithmetic, hostArrayType, scalarBytes } from '../math/ring.js';
import { type Commission, compileDesign, designFor, type Site } from '../plan/build.js';
import { type Design, draftOf } from '../plan/explain.js';
import { type Steps, wait } from '../plan/steps.js';

/** Relative L2: several times each precision's bound, and far below what one wrong operation causes. */
const TOLERANCES: Record<Arithmetic['kind'], number> = {
  f64: 1e-13,
  f32: 1e-5,
  f32x2: 1e-12,
  f16x2: 5e-5,
  f16: 2e-2,
  modular: 0,
};

/** The interpreter takes some tens of milliseconds over this many scalars. */
const MOST_INTERPRETED = 2 ** 11;

/** The tuner's own input, and the output that every candidate must give for it. */
export class Specimen {
  private constructor(
    readonly inputs: readonly HostArray[],
    private readonly expected: readonly HostArray[],
    private readonly tolerance: number,
  ) {}

  /**
   * The expected output is the interpreter's, if the problem is small. Otherwise it is the witness's, which is another
   * backend. Failing that it is from a plain plan of small radices with no tiles, which shares little with a candidate.
   */
  static *of(commission: Commission, contender: Site, witness?: Site): Steps<Specimen> {
    const { arithmetic } = commission.problem;
    const site = witness ?? contender;
    const design = witness ? witnessDesign(commission, witness) : plainDesign(commission, contender);
    const { ir } = draftOf(design);

    const ArrayType = hostArrayType(arithmetic);
    const [inputs, expected] = [ir.inputs, ir.outputs].map((ports) =>
      ports.map(({ buffer }) => new ArrayType(scalarsIn(buffer))),
    );
    fillWithNoise(inputs, arithmetic);
    if ([...inputs, ...expected].every(({ length }) => length <= MOST_INTERPRETED)) interpret(ir, inputs, expected);
    else {
      const plan = yield* compileDesign(commission, site, design, ir);
      try {
        const [input, output] = [plan.asInput(inputs), plan.asOutput(expected)];
        yield* wait(plan.synchronous ? plan.runSync(input, output) : plan.run(input, output));
      } finally {
        plan.dispose();
      }
    }
    return new Specimen(inputs, expected, TOLERANCES[arithmetic.kind]);
  }

  /** Fails unless the output is the expected one. */
  check(output: readonly HostArray[]): void {
    let [difference, size] = [0, 0];
    for (const [port, expected] of this.expected.entries()) {
      const actual = output[port];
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

/** A witness that lacks the precision computes in that of the host arrays, which is no lower. */
function witnessDesign(commission: Commission, site: Site): Design {
  const { problem } = commission;
  const isOffered = site.backend.capabilities.precisions.includes(problem.arithmetic.kind);
  const arithmetic: Arithmetic = isOffered
    ? problem.arithmetic
    : { kind: scalarBytes(problem.arithmetic) === 8 ? 'f64' : 'f32' };
  const options = { signal: commission.options.signal };
  return designFor({ ...commission, problem: { ...problem, arithmetic }, options }, site, { why: 'it is the witness' });
}

function plainDesign(commission: Commission, site: Site): Design {
  const options = { ...commission.options, strategy: undefined };
  const design = designFor({ ...commission, options }, site, { why: 'it is its own witness' });
  return { ...design, target: { ...design.target, tile: undefined, memoryCost: 0, passCost: ({ radix }) => radix } };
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

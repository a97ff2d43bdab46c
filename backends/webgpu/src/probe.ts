import { FFTError } from '@omnifft/core';
import { interpret, planIR } from '@omnifft/core/backend';
import { compile } from './compile.js';
import { type Limits, targetFor } from './limits.js';
import { Lowering } from './lowering.js';
import type { Context } from './runtime/context.js';

/** In two stages it has constants, twiddles and scaling. */
const SPEC = { kind: 'ifft', shape: [8, 6], axes: [1], precision: 'f32x2' } as const;
const SCALARS = 2 * 8 * 6;
/** So short a transform must stay well inside the bound of 1e-13 for a long one to meet it. */
const TOLERANCE = 2e-14;

const errors = new WeakMap<Context, Promise<number>>();

/**
 * Float pairs need sums and products that round to nearest and are done as written, which WGSL does not promise.
 * So each device first runs a small transform from the same printer as the caller's, both fused and stage by stage.
 */
export async function checkFloatPairs(context: Context, limits: Limits): Promise<void> {
  const measured =
    errors.get(context) ??
    Promise.all([true, false].map((fused) => measure(context, limits, fused))).then((both) => Math.max(...both));
  errors.set(context, measured);
  // A fault is no verdict on the arithmetic.
  measured.catch(() => errors.delete(context));
  const error = await measured;
  if (error <= TOLERANCE) return;
  const finding = `a probe had an error of ${error.toExponential(1)}, and the limit is ${TOLERANCE}`;
  throw new FFTError(
    'UNSUPPORTED',
    `this GPU's arithmetic does not hold for precision 'f32x2' (${finding}); use 'f32', or 'f64' on a CPU backend`,
  );
}

async function measure(context: Context, limits: Limits, fused: boolean): Promise<number> {
  const plan = planIR(SPEC, { ...targetFor(limits, fused), radices: [2, 3] });
  const signal = Float64Array.from({ length: SCALARS }, (_, at) => Math.sin(at * at + 1));
  const [expected, actual] = [new Float64Array(SCALARS), new Float64Array(SCALARS)];
  interpret(plan, [signal], [expected]);
  const program = await compile(plan, context, new Lowering(limits, plan.arithmetic, {}), Infinity);
  try {
    await program.run([signal, actual]);
  } finally {
    program.dispose();
  }
  return Math.hypot(...actual.map((value, at) => value - expected[at])) / Math.hypot(...expected);
}

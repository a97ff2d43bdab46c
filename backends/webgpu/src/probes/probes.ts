import { FFTError } from '@omnifft/core';
import {
  type Arithmetic,
  firstLineOf,
  type HostArray,
  hostArrayType,
  interpret,
  scalarsIn,
} from '@omnifft/core/backend';
import { createProgram, memoryFor } from '../compile.js';
import type { Feature } from '../features.js';
import type { Limits } from '../limits.js';
import type { Context } from '../runtime/context.js';
import { type ProbePlan, type ProbeSubject, probePlanFor } from './plans.js';

type Kind = Arithmetic['kind'];

/**
 * The relative error that a probe may have. Float pairs need sums and products that round to nearest and are done as
 * written, which WGSL does not promise; a probe must stay well inside their bound of 1e-13 for a long transform to meet it.
 */
const TOLERANCES: Record<Kind, number> = { f32: 1e-6, f16: 3e-3, f16x2: 5e-6, f32x2: 2e-14, f64: 0, modular: 0 };

/**
 * Tests a device before plans rely on it: a small kernel from the same printer as theirs is compared with core's
 * interpreter. Each probe runs once for each arithmetic, since a compiler treats their types differently.
 */
export class Probes {
  private readonly context: Context;
  private readonly limits: Limits;
  private readonly started = new Map<string, Promise<void>>();
  private readonly failures = new Map<string, string>();

  constructor(context: Context, limits: Limits) {
    this.context = context;
    this.limits = limits;
  }

  /** How a probe failed. Undefined if it passed, or has not run. */
  failureOf(subject: ProbeSubject, { kind }: Arithmetic): string | undefined {
    return this.failures.get(`${subject} ${kind}`);
  }

  /** Whether all these features work. Fails with `UNSUPPORTED` if even plain kernels are wrong. */
  async allPass(features: readonly Feature[], arithmetic: Arithmetic): Promise<boolean> {
    await Promise.all(
      (['plain kernels', ...features] as const).map((subject) => this.runOnce(subject, arithmetic.kind)),
    );
    const failure = this.failureOf('plain kernels', arithmetic);
    if (failure) {
      const advice = arithmetic.kind === 'f32x2' ? "'f32', or 'f64' on a CPU backend" : 'another backend or driver';
      const what = arithmetic.kind === 'modular' ? 'in prime fields' : `in precision '${arithmetic.kind}'`;
      throw new FFTError('UNSUPPORTED', `this GPU computes wrongly ${what} (${failure}); use ${advice}`);
    }
    return features.every((feature) => !this.failureOf(feature, arithmetic));
  }

  private runOnce(subject: ProbeSubject, kind: Kind): Promise<void> {
    const key = `${subject} ${kind}`;
    const run =
      this.started.get(key) ??
      this.findFailure(subject, kind).then(
        (failure) => void (failure && this.failures.set(key, failure)),
        (fault) => {
          // A fault such as a lack of memory says nothing about the feature, so the next plan tries again.
          this.started.delete(key);
          throw fault;
        },
      );
    this.started.set(key, run);
    return run;
  }

  private async findFailure(subject: ProbeSubject, kind: Kind): Promise<string | undefined> {
    const probe = probePlanFor(subject, kind, this.limits);
    const isOptional = subject !== 'plain kernels';
    if (isOptional && !probe.lowered.features.includes(subject)) return "no probe fits this device's limits";
    try {
      const error = await this.errorOf(probe);
      if (error <= TOLERANCES[kind]) return undefined;
      return `a probe had an error of ${error.toExponential(1)}, and the limit is ${TOLERANCES[kind]}`;
    } catch (fault) {
      if (!isOptional || !(fault instanceof FFTError) || fault.code !== 'UNSUPPORTED') throw fault;
      return `the driver refused a probe: ${firstLineOf(fault.cause ?? fault)}`;
    }
  }

  private async errorOf({ plan, lowered }: ProbePlan): Promise<number> {
    const { arithmetic } = plan;
    const length = scalarsIn(plan.inputs[0].buffer);
    const [signal, actual] = [0, 1].map((): HostArray => new (hostArrayType(arithmetic))(length));
    const size = arithmetic.kind === 'modular' ? arithmetic.modulus / 2 : 1;
    const middle = arithmetic.kind === 'modular' ? size : 0;
    for (let at = 0; at < length; at++) signal[at] = middle + size * Math.sin(at * at + 1);
    const expected = new Float64Array(length);
    interpret(plan, [signal], [expected]);

    const program = await createProgram(this.context, lowered, memoryFor(lowered, this.context.device, Infinity));
    try {
      await program.run([signal, actual]);
    } finally {
      program.dispose();
    }
    return Math.hypot(...expected.map((value, at) => value - actual[at])) / Math.hypot(...expected);
  }
}

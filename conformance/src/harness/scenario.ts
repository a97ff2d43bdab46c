import type { Capabilities, FourierSpec, PlanSpec } from '@omnifft/core';
import { type Kind, product } from '../definition.js';
import type { WideArray } from '../oracle/wide-array.js';
import { type Measurement, relativeError } from './accuracy.js';
import type { CaseContext, FourierPlanUnderTest, PlanUnderTest } from './case-context.js';
import { geometriesOf } from './geometry.js';
import { runFinite } from './guarded-run.js';
import type { ArrayPassing } from './passing.js';
import type { Signal } from './signals.js';

/** A test, which becomes one case for each precision and strategy. */
export interface Scenario {
  readonly name: string;
  /**
   * The size of the largest problem that the scenario runs: the elements of its shape, and the scalars of its larger
   * array.
   */
  readonly size: { readonly length: number; readonly scalars: number };
  /**
   * Throws a `Failure`, or returns the measured error and its bound. A scenario that measures no error returns
   * undefined.
   */
  run(context: CaseContext): Promise<Measurement | undefined>;
}

export interface Group {
  readonly name: string;
  /** If set, the group's scenarios run once under each declared strategy, and not under the planner's own choice. */
  readonly forcesStrategies?: boolean;
  scenarios(capabilities: Capabilities): Scenario[];
}

/** Complex and real, forward and inverse. */
export const MAIN_KINDS: readonly Kind[] = ['fft', 'ifft', 'rfft', 'irfft'];

/** A case's name. It spells out the whole spec, so that a failure can be reproduced from the name alone. */
export function nameOf(spec: PlanSpec, note: string): string {
  const { kind, shape, ...rest } = spec;
  const settings = Object.entries(rest).map(([key, value]) => `${key}=${Array.isArray(value) ? `[${value}]` : value}`);
  return [kind, shape.join('x'), ...settings].join(' ') + (note && `: ${note}`);
}

/** The part of a case's name that says how its arrays are passed. It is empty for an awaited run from host to host. */
export function describePassing({ input = 'host', output = 'host', sync }: ArrayPassing = {}): string {
  const route = output === 'input' ? `${input} in place` : `${input} to ${output}`;
  return [route !== 'host to host' && route, sync && 'runSync'].filter(Boolean).join(', ');
}

export function sizeOf(spec: FourierSpec): Scenario['size'] {
  const { input, output } = geometriesOf(spec);
  return { length: product(spec.shape), scalars: Math.max(input.parts * input.span, output.parts * output.span) };
}

export function scenario(spec: FourierSpec, note: string, run: Scenario['run']): Scenario {
  return { name: nameOf(spec, note), size: sizeOf(spec), run };
}

/**
 * Does a guarded run on a signal, and measures the error against `definition`. The definition must be linear, because
 * the plan gets the signal times the precision's gain, and the expected result is scaled to match.
 */
export async function verifyLinear(
  context: CaseContext,
  subject: PlanUnderTest,
  definition: (input: Float64Array) => WideArray,
  passing?: ArrayPassing,
  signal?: Signal,
): Promise<Measurement> {
  const { gain } = context.traits;
  const input = context.sample(subject, signal);
  const amplified = input.slice();
  for (let scalar = 0; scalar < amplified.length; scalar++) amplified[scalar] *= gain;
  const actual = await runFinite(subject, amplified, passing);
  return { error: relativeError(actual, definition(input), gain), bound: subject.bound };
}

/** `verifyLinear` for a Fourier transform, with the oracle as the definition. */
export function verify(
  context: CaseContext,
  subject: FourierPlanUnderTest,
  passing?: ArrayPassing,
  signal?: Signal,
): Promise<Measurement> {
  return verifyLinear(context, subject, (input) => context.oracle.transform(subject.spec, input), passing, signal);
}

/** The usual scenario: transforms noise with one plan, and compares the result with the oracle's. */
export function againstOracle(spec: FourierSpec, passing: ArrayPassing = {}): Scenario {
  return scenario(spec, describePassing(passing), async (context) =>
    verify(context, passing.sync ? context.planSync(spec) : await context.plan(spec), passing),
  );
}

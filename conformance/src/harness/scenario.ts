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
  /** Of the largest problem that it runs: its elements, and the scalars of its larger array. */
  readonly size: { readonly length: number; readonly scalars: number };
  /** Throws a `Failure`, or gives the error to be judged, if there is one. */
  run(context: CaseContext): Promise<Measurement | undefined>;
}

export interface Group {
  readonly name: string;
  /** Its scenarios run under each declared strategy, and not under the planner's own choice. */
  readonly forcesStrategies?: boolean;
  scenarios(capabilities: Capabilities): Scenario[];
}

/** Complex and real, forward and inverse. */
export const MAIN_KINDS: readonly Kind[] = ['fft', 'ifft', 'rfft', 'irfft'];

/** Named for everything in its spec, so that a failure can be reproduced from the name. */
export function nameOf(spec: PlanSpec, note: string): string {
  const { kind, shape, ...rest } = spec;
  const settings = Object.entries(rest).map(([key, value]) => `${key}=${Array.isArray(value) ? `[${value}]` : value}`);
  return [kind, shape.join('x'), ...settings].join(' ') + (note && `: ${note}`);
}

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

/** A guarded run of a signal, against a definition that is linear in it. */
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

/** The same for a Fourier transform, which the oracle defines. */
export function verify(
  context: CaseContext,
  subject: FourierPlanUnderTest,
  passing?: ArrayPassing,
  signal?: Signal,
): Promise<Measurement> {
  return verifyLinear(context, subject, (input) => context.oracle.transform(subject.spec, input), passing, signal);
}

/** The usual scenario: noise through one plan. */
export function againstOracle(spec: FourierSpec, passing: ArrayPassing = {}): Scenario {
  return scenario(spec, describePassing(passing), async (context) =>
    verify(context, passing.sync ? context.planSync(spec) : await context.plan(spec), passing),
  );
}

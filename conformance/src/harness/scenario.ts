import type { Capabilities, FourierSpec } from '@omnifft/core';
import type { Kind } from '../meaning.js';
import type { Measurement } from './accuracy.js';
import { runFinite } from './guarded-run.js';
import type { Passing } from './passing.js';
import type { Rig, Subject } from './rig.js';
import type { Signal } from './signals.js';

/** A test, which becomes one case for each precision and strategy. */
export interface Scenario {
  readonly name: string;
  /** The largest problem that it runs. It has no precision. */
  readonly spec: FourierSpec;
  /** Throws a `Failure`, or gives the error to be judged, if there is one. */
  run(rig: Rig): Promise<Measurement | undefined>;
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
export function scenario(spec: FourierSpec, note: string, run: Scenario['run']): Scenario {
  const { kind, shape, ...rest } = spec;
  const settings = Object.entries(rest).map(([key, value]) => `${key}=${Array.isArray(value) ? `[${value}]` : value}`);
  return { name: [kind, shape.join('x'), ...settings].join(' ') + (note && `: ${note}`), spec, run };
}

/** A guarded run of a signal, measured against the oracle. */
export async function verify(rig: Rig, subject: Subject, passing?: Passing, signal?: Signal): Promise<Measurement> {
  const { gain } = rig.traits;
  const input = rig.sample(subject, signal);
  const amplified = input.slice();
  for (let scalar = 0; scalar < amplified.length; scalar++) amplified[scalar] *= gain;
  return rig.measure(subject, input, await runFinite(subject, amplified, passing), gain);
}

/** The usual scenario: noise through one plan. */
export function againstOracle(spec: FourierSpec, passing: Passing = {}): Scenario {
  const { input = 'host', output = 'host', sync } = passing;
  const route = output === 'input' ? `${input} in place` : `${input} to ${output}`;
  const note = [route !== 'host to host' && route, sync && 'runSync'].filter(Boolean).join(', ');
  return scenario(spec, note, async (rig) => verify(rig, sync ? rig.planSync(spec) : await rig.plan(spec), passing));
}

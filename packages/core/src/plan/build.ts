import type { Backend, Device, Settings } from '../contract.js';
import { messageOf } from '../errors.js';
import type { PlanIR } from '../ir/nodes.js';
import type { Problem } from '../problem/problem.js';
import { type Knobs, printKnobs, tailored } from '../wisdom/knobs.js';
import { recall } from '../wisdom/store.js';
import { admit } from './admit.js';
import { CompiledPlan } from './compiled-plan.js';
import { openDevice } from './devices.js';
import { type Design, draftOf } from './explain.js';
import { guardInputs } from './guard-inputs.js';
import { type Steps, wait } from './steps.js';
import type { PlanOptions } from './types.js';

/** What a caller asked for, checked. */
export interface Commission {
  readonly problem: Problem;
  readonly options: PlanOptions;
  /** Planning may not wait. */
  readonly synchronous: boolean;
}

/** A backend that has admitted a commission, and its open device. */
export interface Site {
  readonly backend: Backend;
  readonly device: Device;
}

/** How the backend came to be chosen. */
export interface Grounds extends Pick<Design, 'why' | 'notes' | 'takesAnyView' | 'guardsInputs'> {
  readonly cachedOnly?: boolean;
}

export function* openSite(commission: Commission, backend: Backend): Steps<Site> {
  const { problem, options, synchronous } = commission;
  admit(backend, problem, options, synchronous);
  options.signal?.throwIfAborted();
  return { backend, device: yield* openDevice(backend, options.device, synchronous) };
}

export function settingsOf({ memoryLimit = Infinity, threads, strategy }: PlanOptions): Settings {
  return { memoryLimit, threads, strategy };
}

/** Builds a plan with the wisdom for its device, or without if there is none or the device refuses it. */
export function* buildPlan(commission: Commission, site: Site, grounds: Grounds): Steps<CompiledPlan> {
  const { signal } = commission.options;
  signal?.throwIfAborted();
  const entries = recall(commission).filter(({ backend }) => backend === site.backend.name);
  const entry = entries.find(({ device }) => device === site.device.description);
  let wisdom = entries.length > 0 && `skipped, since it is for ${entries[0].device}`;
  const build = (knobs: Knobs): Steps<CompiledPlan> => {
    const notes = [...(grounds.notes ?? []), ...(wisdom ? [`wisdom: ${wisdom}`] : [])];
    return compileDesign(commission, site, designFor(commission, site, knobs, { ...grounds, notes }));
  };
  if (!entry) return yield* build({});
  try {
    wisdom = printKnobs(entry.knobs);
    return yield* build(entry.knobs);
  } catch (error) {
    signal?.throwIfAborted();
    wisdom = `skipped, since ${messageOf(error)}`;
    return yield* build({});
  }
}

export function designFor({ problem, options }: Commission, site: Site, knobs: Knobs, grounds: Grounds): Design {
  const { backend, device } = site;
  const { cachedOnly, ...reasons } = grounds;
  const tuned = tailored(knobs, site, problem.arithmetic, { ...settingsOf(options), cachedOnly });
  return { ...reasons, ...tuned, backend, device: device.description, problem, signal: options.signal };
}

export function* compileDesign(
  { synchronous }: Commission,
  { device }: Site,
  design: Design,
  ir: PlanIR = draftOf(design).ir,
): Steps<CompiledPlan> {
  const compile = (!synchronous && device.compileAsync) || device.compile;
  const program = yield* wait(compile.call(device, ir, design.settings));
  return new CompiledPlan(design, design.guardsInputs ? guardInputs(program, ir) : program);
}

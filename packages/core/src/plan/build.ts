import type { Backend, Device, Settings } from '../contract.js';
import type { PlanIR } from '../ir/nodes.js';
import type { Problem } from '../problem/problem.js';
import { admit } from './admit.js';
import { CompiledPlan } from './compiled-plan.js';
import { openDevice } from './devices.js';
import { type Design, draftOf } from './explain.js';
import { checkArraySizes } from './limits.js';
import { type Steps, translating, wait } from './steps.js';
import type { PlanOptions } from './types.js';

/** What a caller asked for, checked. */
export interface Commission {
  readonly problem: Problem;
  readonly options: PlanOptions;
  /** Planning may not wait. */
  readonly synchronous: boolean;
  /** Stands in for building, and may plan in chunks what `whole` finds too large. Then no size is refused sooner. */
  readonly ofAnySize?: (
    commission: Commission,
    site: Site,
    grounds: Grounds,
    whole: () => Steps<CompiledPlan>,
  ) => Steps<CompiledPlan>;
}

/** A backend that has admitted a commission, and its open device. */
export interface Site {
  readonly backend: Backend;
  readonly device: Device;
}

/** How the backend came to be chosen. */
export interface Grounds extends Pick<Design, 'why' | 'notes' | 'takesAnyView' | 'wrap'> {
  readonly cachedOnly?: boolean;
}

export function* openSite(commission: Commission, backend: Backend): Steps<Site> {
  const { options, synchronous } = commission;
  admit(backend, commission);
  options.signal?.throwIfAborted();
  return { backend, device: yield* openDevice(backend, options.device, synchronous) };
}

export function settingsOf({ memoryLimit = Infinity, threads, strategy }: PlanOptions): Settings {
  return { memoryLimit, threads, strategy };
}

type Builder = (commission: Commission, site: Site, grounds: Grounds) => Steps<CompiledPlan>;

let wise: Builder | undefined;

/** Wisdom takes over once there is some, so a bundle that can neither measure nor import holds none of its code. */
export function buildPlansWith(builder: Builder): void {
  wise = (commission, site, grounds) => translating(builder(commission, site, grounds));
}

export function wiseBuilder(): Builder | undefined {
  return wise;
}

export function buildPlan(commission: Commission, site: Site, grounds: Grounds): Steps<CompiledPlan> {
  commission.options.signal?.throwIfAborted();
  const whole = (): Steps<CompiledPlan> => {
    checkArraySizes(commission.problem, site.backend);
    return (
      wise?.(commission, site, grounds) ??
      translating(compileDesign(commission, site, designFor(commission, site, grounds)))
    );
  };
  return commission.ofAnySize?.(commission, site, grounds, whole) ?? whole();
}

export function designFor({ problem, options }: Commission, { backend, device }: Site, grounds: Grounds): Design {
  const { cachedOnly, ...rest } = grounds;
  const settings = { ...settingsOf(options), cachedOnly };
  const target = device.target(problem.arithmetic, settings);
  return { ...rest, backend, device: device.description, problem, target, settings, signal: options.signal };
}

export function* compileDesign(
  { synchronous }: Commission,
  { device }: Site,
  design: Design,
  drafted?: PlanIR,
): Steps<CompiledPlan> {
  const ir = drafted ?? draftOf(design).ir;
  const compile = (!synchronous && device.compileAsync) || device.compile;
  const program = yield* wait(compile.call(device, ir, design.settings));
  return new CompiledPlan(design, design.wrap?.(program, ir) ?? program);
}

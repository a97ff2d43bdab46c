// The one way from a problem and an open backend to a program: wisdom, then the planner, then the backend's compiler.

import type { OpenBackend } from '../contract/backend.js';
import type { PlanIR } from '../ir/nodes.js';
import { draftByRules } from '../planner/plan.js';
import type { Coroutine } from '../support/coroutine.js';
import { catchingOutOfMemory } from '../support/coroutine.js';
import { allocating, messageOf } from '../support/errors.js';
import { checkArraySizes } from './admit.js';
import type { BackendChoice, BuiltProgram } from './built-program.js';
import { compileOn } from './devices.js';
import type { PlanRequest } from './request.js';
import { settingsOf } from './request.js';
import type { Configuration, Configure } from './wisdom/knobs.js';

/** Plans with the knobs that wisdom has for this device, or with none if it has none or the device refuses them. */
export function* buildProgram(
  request: PlanRequest,
  opened: OpenBackend,
  choice: BackendChoice,
): Coroutine<BuiltProgram> {
  const { problem, options, wisdom, verifier } = request;
  options.signal?.throwIfAborted();
  checkArraySizes(problem, opened.backend);
  function* build(note?: string, configure?: Configure): Coroutine<BuiltProgram> {
    const notes = [...(choice.notes ?? []), ...(note ? [`wisdom: ${note}`] : [])];
    const drafted = allocating(() => draftFor(request, opened, configure, choice.cachedOnly));
    const built = yield* catchingOutOfMemory(compileDrafted(request, opened, drafted, { ...choice, notes }));
    if (verifier) yield* catchingOutOfMemory(verifier.verify(built.program, problem, opened.backend));
    return built;
  }

  const known = wisdom.recall(problem, options).filter(({ entry }) => entry.backend === opened.backend.name);
  const own = known.find(({ entry }) => entry.device === opened.device.description);
  if (!own) return yield* build(known[0] && `skipped, since it is for ${known[0].entry.device}`);
  try {
    return yield* build(own.summary, own.configure);
  } catch (error) {
    options.signal?.throwIfAborted();
    return yield* build(`skipped, since ${messageOf(error)}`);
  }
}

/** A plan's IR, with what the planner was told and what the backend is to be told. */
interface DraftedPlan extends Configuration {
  readonly ir: PlanIR;
}

/** Without `configure`, the planner works to the device's own target. */
export function draftFor(
  { problem, options, rules }: PlanRequest,
  opened: OpenBackend,
  configure?: Configure,
  cachedOnly?: boolean,
): DraftedPlan {
  const given = { ...settingsOf(options), cachedOnly };
  const { settings, planner } = configure?.(opened, problem.arithmetic, given) ?? {
    settings: given,
    planner: { target: opened.device.target(problem.arithmetic, given), rules, strategy: given.strategy },
  };
  return { ir: draftByRules(problem, planner).ir, planner, settings };
}

export function* compileDrafted(
  { synchronous, options, compile }: PlanRequest,
  { backend, device }: OpenBackend,
  { ir, planner, settings }: DraftedPlan,
  choice: BackendChoice,
): Coroutine<BuiltProgram> {
  const program = yield* compile && !synchronous
    ? compile(device, ir, settings, options.signal)
    : compileOn(device, ir, settings, synchronous);
  const whole = { device: device.description, planner, inputs: ir.inputs };
  return { program, backend, backendName: backend.name, choice, whole };
}

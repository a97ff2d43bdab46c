// The one way from a problem and an open backend to a program: wisdom, then the planner, then the backend's compiler.

import type { OpenBackend, Settings } from '../contract/backend.js';
import type { PlanIR } from '../ir/nodes.js';
import type { PlannerOptions } from '../planner/chooser.js';
import { draftPlan } from '../planner/plan.js';
import type { Coroutine } from '../support/coroutine.js';
import { catchingOutOfMemory } from '../support/coroutine.js';
import { allocating, messageOf } from '../support/errors.js';
import { checkArraySizes } from './admit.js';
import type { BackendChoice, BuiltProgram } from './built-program.js';
import { compileOn } from './devices.js';
import type { PlanRequest } from './request.js';
import { settingsOf } from './request.js';
import type { Knobs } from './wisdom/knobs.js';
import { applyKnobs, printKnobs } from './wisdom/knobs.js';

/** Plans with the knobs that wisdom has for this device, or with none if it has none or the device refuses them. */
export function* buildProgram(
  request: PlanRequest,
  opened: OpenBackend,
  choice: BackendChoice,
): Coroutine<BuiltProgram> {
  const { problem, options, wisdom, verifier } = request;
  options.signal?.throwIfAborted();
  checkArraySizes(problem, opened.backend);
  function* build(knobs: Knobs, note?: string): Coroutine<BuiltProgram> {
    const notes = [...(choice.notes ?? []), ...(note ? [`wisdom: ${note}`] : [])];
    const drafted = allocating(() => draftWithKnobs(request, opened, knobs, choice.cachedOnly));
    const built = yield* catchingOutOfMemory(compileDrafted(request, opened, drafted, { ...choice, notes }));
    if (verifier) yield* catchingOutOfMemory(verifier.verify(built.program, problem, opened.backend));
    return built;
  }

  const entries = wisdom.recall(problem, options).filter(({ backend }) => backend === opened.backend.name);
  const entry = entries.find(({ device }) => device === opened.device.description);
  if (!entry) return yield* build({}, entries[0] && `skipped, since it is for ${entries[0].device}`);
  try {
    return yield* build(entry.knobs, printKnobs(entry.knobs));
  } catch (error) {
    options.signal?.throwIfAborted();
    return yield* build({}, `skipped, since ${messageOf(error)}`);
  }
}

/** A plan's IR, with what the planner was told and what the backend is to be told. */
interface DraftedPlan {
  readonly ir: PlanIR;
  readonly planner: PlannerOptions;
  readonly settings: Settings;
}

export function draftWithKnobs(
  { problem, options }: PlanRequest,
  opened: OpenBackend,
  knobs: Knobs,
  cachedOnly?: boolean,
): DraftedPlan {
  const { settings, planner } = applyKnobs(knobs, opened, problem.arithmetic, { ...settingsOf(options), cachedOnly });
  return { ir: draftPlan(problem, planner).ir, planner, settings };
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

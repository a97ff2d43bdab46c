// The options `effort` and `verify`. Only plans have them, so the functions' bundles hold no tuner and no verifier.

import type { Backend } from '@omnifft/core';
import type { Device } from '@omnifft/core/backend';
import type { Coroutine, OpenBackend, PlanRequest } from '@omnifft/core/internal';
import { isTooLarge, measure, Resident, Tuner, Verifier } from '@omnifft/core/internal';
import { js } from '@omnifft/js';
import { wasm } from '@omnifft/wasm';
import type { Estimate, ExpectedUse } from './cost/ranking.js';
import { planOnBackend } from './plan-on-backend.js';
import type { Planned } from './plan-problem.js';
import { NAMED, openNamed, planBySelection, planProblem, RUNS_OF_A_PLAN } from './plan-problem.js';
import type { SelectionRequest } from './request.js';
import { Selection } from './selection.js';

/** Whoever asks for measurements will run the plan so often that its set-up does not count. */
const FOREVER: ExpectedUse = { runs: Infinity };
/** A backend that the cost model puts this many times behind the best is neither started nor timed. */
const MOST_MISJUDGED = 4;

/** Plans for `plan` or `planSync`, with the effort and the verification that the options ask for. */
export function* planWithEffort(given: SelectionRequest): Coroutine<Planned> {
  const { verify, signal } = given.options;
  const request = verify ? { ...given, verifier: new Verifier([js, wasm], given.synchronous, signal) } : given;
  if (request.options.effort === 'measure' && !request.team) {
    try {
      return yield* planByMeasuring({ ...request, chunking: undefined });
    } catch (error) {
      // Only a whole problem can be timed, so one that must go in chunks is planned by estimate.
      if (!isTooLarge(error) || !request.chunking) throw error;
    }
  }
  return yield* planProblem(request, RUNS_OF_A_PLAN);
}

/** Times candidates unless wisdom has the outcome already. The plan is then made from wisdom, like any other. */
function* planByMeasuring(request: SelectionRequest): Coroutine<Planned> {
  if (!request.isAutomatic) {
    const opened = yield* openNamed(request);
    const notes = yield* measure(request, opened, referenceFor(opened.backend));
    return { request, built: yield* planOnBackend(request, opened, { why: NAMED, notes }) };
  }
  const selection = new Selection(request);
  const contenders = yield* openContenders(selection);
  if (contenders.length > 0) {
    const rivals = isOnBuffer(request) ? [] : selection.eligible(FOREVER).map(({ backend }) => backend.name);
    const reference = referenceFor(contenders[0].backend);
    const { failures, notes } = yield* new Tuner(request).tune(contenders, reference, rivals);
    for (const [{ backend }, error] of failures) selection.ruleOut(backend, error);
    selection.notes = notes;
  }
  return yield* planBySelection(selection, FOREVER);
}

/**
 * Opens the backends that are worth timing, and gives them with the likeliest first. It gives none if wisdom has
 * compared them all. An open device may correct its backend's costs, so they are ranked again after each opening.
 */
function* openContenders(selection: Selection): Coroutine<OpenBackend[]> {
  const devices = new Map<Backend, Device | undefined>();
  for (;;) {
    const estimates = selection.eligible(FOREVER);
    const [best] = estimates;
    const isSettled = estimates.every(
      (each) => best.rivals && (each === best || best.rivals.includes(each.backend.name)),
    );
    const isAlone = isSettled || isOnBuffer(selection.request);
    const contenders = isAlone ? estimates.slice(0, 1) : estimates.filter((each) => isContender(each, best));
    const unopened = contenders.find(({ backend }) => !devices.has(backend));
    if (unopened) devices.set(unopened.backend, yield* selection.open(unopened.backend));
    else return isSettled ? [] : contenders.map(({ backend }) => ({ backend, device: devices.get(backend) as Device }));
  }
}

/** The tuner's data is its own, so it cannot time a fetch from the caller's buffer. The model then picks the backend. */
function isOnBuffer({ options }: PlanRequest): boolean {
  return options.resident instanceof Resident;
}

/** Nothing is known of a backend that states no costs, so only timing can rule it out. */
function isContender({ backend, costs, run }: Estimate, best: Estimate): boolean {
  if (costs.emulated && !best.costs.emulated) return false;
  return run <= MOST_MISJUDGED * best.run || backend.costs === undefined;
}

/** `js` makes no code at run time, so it cannot share a fault with a generator, a compiler or a driver. */
function referenceFor(contender: Backend): OpenBackend | undefined {
  return contender === js ? undefined : { backend: js, device: js.open() as Device };
}

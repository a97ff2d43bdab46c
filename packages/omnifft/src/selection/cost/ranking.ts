import type { Backend, Device } from '@omnifft/core/backend';
import type { PlanRequest, Problem, Resident } from '@omnifft/core/internal';
import { computeTime, costsOf, type FullCosts, transferTime } from './costs.js';
import type { Work } from './work.js';
import { workOf } from './work.js';

/** What a backend would take, in seconds. */
export interface Estimate {
  readonly backend: Backend;
  readonly costs: FullCosts;
  readonly setUp: number;
  run: number;
  /** Present where `run` was measured: the backends that it was measured against. */
  rivals?: readonly string[];
}

/** How a plan is expected to be used, which decides how much its set-up counts. */
export interface ExpectedUse {
  /** How many runs the set-up is spread over. */
  readonly runs: number;
  /** The backend that has a plan already, and so has no set-up left to pay. */
  readonly current?: Backend;
}

/** The backends that lost a measurement are taken to be at least this many times as slow as its winner. */
const LEAD = 1.1;

/** A backend's device, if it has been opened. */
type DeviceOf = (backend: Backend) => Device | undefined;

/** Estimates what each backend would take for one problem. */
export interface CostModel {
  /** The cheapest comes first, and emulated devices come after all others. A tie goes to the backend listed first. */
  rank(backends: readonly Backend[], deviceOf: DeviceOf, request: PlanRequest, use: ExpectedUse): Estimate[];
}

export function costModelFor(problem: Problem): CostModel {
  // Counting the work may take a draft of the problem, so it is done once, and only if it is asked for.
  let work: Work | undefined;
  return {
    rank(backends, deviceOf, request, use) {
      work ??= workOf(problem, request.rules);
      return rank(work, backends, deviceOf, request, use);
    },
  };
}

function rank(
  work: Work,
  backends: readonly Backend[],
  deviceOf: DeviceOf,
  request: PlanRequest,
  { runs, current }: ExpectedUse,
): Estimate[] {
  const { resident } = request.options;
  // The options have been checked, so an object is one of our buffers. Naming the class would put it in every bundle.
  const buffer = typeof resident === 'object' ? (resident as Resident) : undefined;
  const home = buffer?.owner.backend;
  const fetching = home && !buffer.hasView ? transferTime(work, costsOf(home, deviceOf(home), request)) : 0;

  const estimates = backends.map((backend): Estimate => {
    const costs = costsOf(backend, deviceOf(backend), request);
    const moving = resident === true || backend === home ? 0 : fetching + transferTime(work, costs);
    // If the build is not in the cache, the problem is planned again on another backend. Only a single run feels that.
    const builds = costs.cachesBuilds && runs === 1 ? 2 : 1;
    const setUp = backend === current ? 0 : costs.startup + builds * costs.compile;
    return { backend, costs, setUp, run: computeTime(work, costs) + moving };
  });
  if (!home) applyWisdom(estimates, deviceOf, request);
  const total = ({ setUp, run }: Estimate): number => setUp / runs + run;
  return estimates.sort((a, b) => Number(a.costs.emulated) - Number(b.costs.emulated) || total(a) - total(b));
}

/**
 * Corrects the estimates by the measurement that compared the most backends. Its winner gets its measured time, and the
 * estimates of the backends that it beat are scaled so that they stay behind it.
 */
function applyWisdom(estimates: readonly Estimate[], deviceOf: DeviceOf, request: PlanRequest): void {
  const entries = request.wisdom.recall(request.problem, request.options).map(({ entry }) => entry);
  for (const entry of entries.sort((a, b) => b.rivals.length - a.rivals.length)) {
    const winner = estimates.find(({ backend }) => backend.name === entry.backend);
    // Until a backend has been opened, its device is assumed to be the one that was measured.
    if (!winner || (deviceOf(winner.backend)?.description ?? entry.device) !== entry.device) continue;
    if (entry.rivals.length === 0 && estimates.length > 1) return;
    const beaten = estimates.filter((estimate) => estimate !== winner && entry.rivals.includes(estimate.backend.name));
    const behind = (LEAD * entry.seconds) / Math.min(...beaten.map(({ run }) => run));
    // On a machine that is slower than the model, the estimates that were never checked are likely to be too low.
    const slowness = entry.seconds / winner.run;
    for (const estimate of estimates) estimate.run *= Math.max(1, beaten.includes(estimate) ? behind : slowness);
    [winner.run, winner.rivals] = [entry.seconds, entry.rivals];
    return;
  }
}

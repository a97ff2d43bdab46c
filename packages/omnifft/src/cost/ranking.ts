import type { Backend, Device } from '@omnifft/core/backend';
import { type Commission, Resident, recall } from '@omnifft/core/internal';
import { computeTime, costsOf, type FullCosts, transferTime } from './estimate.js';
import type { Work } from './work.js';

/** What a backend would take, in seconds. */
export interface Bid {
  readonly backend: Backend;
  readonly costs: FullCosts;
  readonly setUp: number;
  run: number;
  /** Present where `run` was measured: the backends that it was measured against. */
  rivals?: readonly string[];
}

/** What the bids are weighed for. */
export interface Outlook {
  /** How many runs the set-up is spread over. */
  readonly runs: number;
  /** The backend that has a plan already. */
  readonly incumbent?: Backend;
}

/** The least by which a measured winner is taken to lead its rivals. */
const LEAD = 1.1;

type DeviceOf = (backend: Backend) => Device | undefined;

/** The cheapest first, and emulated devices after all others. Of two that tie, the one listed first. */
export function rank(
  backends: readonly Backend[],
  deviceOf: DeviceOf,
  commission: Commission,
  work: Work,
  { runs, incumbent }: Outlook,
): Bid[] {
  const { resident } = commission.options;
  const home = resident instanceof Resident ? resident.owner.backend : undefined;
  const isOffHost = resident instanceof Resident && !resident.hasView;
  const fetching = home && isOffHost ? transferTime(work, costsOf(home, deviceOf(home), commission)) : 0;

  const bids = backends.map((backend): Bid => {
    const costs = costsOf(backend, deviceOf(backend), commission);
    const moving = resident === true || backend === home ? 0 : fetching + transferTime(work, costs);
    // A build that turns out not to be cached wastes its planning, which only a single call would notice.
    const builds = costs.cachesBuilds && runs === 1 ? 2 : 1;
    const setUp = backend === incumbent ? 0 : costs.startup + builds * costs.compile;
    return { backend, costs, setUp, run: computeTime(work, costs) + moving };
  });
  if (!home) applyWisdom(bids, deviceOf, commission);
  const total = ({ setUp, run }: Bid): number => setUp / runs + run;
  return bids.sort((a, b) => Number(a.costs.emulated) - Number(b.costs.emulated) || total(a) - total(b));
}

/** The winner of the widest contest bids its measured time, and those that it beat are scaled to stay behind it. */
function applyWisdom(bids: readonly Bid[], deviceOf: DeviceOf, commission: Commission): void {
  for (const entry of recall(commission).sort((a, b) => b.rivals.length - a.rivals.length)) {
    const winner = bids.find(({ backend }) => backend.name === entry.backend);
    // A device that is not open yet is taken on trust until it is.
    if (!winner || (deviceOf(winner.backend)?.description ?? entry.device) !== entry.device) continue;
    if (entry.rivals.length === 0 && bids.length > 1) return;
    const beaten = bids.filter((bid) => bid !== winner && entry.rivals.includes(bid.backend.name));
    const behind = (LEAD * entry.seconds) / Math.min(...beaten.map(({ run }) => run));
    // On a machine that is slower than the model, the estimates that were never checked are likely to be too low.
    const slowness = entry.seconds / winner.run;
    for (const bid of bids) bid.run *= Math.max(1, beaten.includes(bid) ? behind : slowness);
    [winner.run, winner.rivals] = [entry.seconds, entry.rivals];
    return;
  }
}

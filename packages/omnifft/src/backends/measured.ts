import type { Backend } from '@omnifft/core';
import type { Device } from '@omnifft/core/backend';
import {
  buildPlan,
  type Commission,
  type CompiledPlan,
  measure,
  openSite,
  Resident,
  type Site,
  type Steps,
  Tuner,
} from '@omnifft/core/internal';
import { js } from '@omnifft/js';
import type { Bid } from '../cost/ranking.js';
import { AutoPlan } from './auto-plan.js';
import { NAMED } from './estimated.js';
import type { Wishes } from './options.js';
import { Selection } from './selection.js';

/** One who asks for measurements will run the plan so often that no set-up counts. */
const FOREVER = { runs: Infinity };
/** The model is trusted this far: a backend that it puts further behind the best is neither started nor timed. */
const MOST_MISJUDGED = 4;

/** Plans by timing candidates, unless wisdom has the answer. */
export function* planByMeasure(commission: Commission, wishes: Wishes): Steps<AutoPlan | CompiledPlan> {
  if (!wishes.isAutomatic) {
    const site = yield* openSite(commission, wishes.candidates[0]);
    const notes = yield* measure(commission, site, witnessFor(site.backend));
    return yield* buildPlan(commission, site, { why: NAMED, notes });
  }
  const selection = new Selection(commission, wishes);
  const sites = yield* openContenders(selection);
  if (sites.length > 0) {
    const rivals = isOnBuffer(commission) ? [] : selection.eligible(FOREVER).map(({ backend }) => backend.name);
    const witness = witnessFor(sites[0].backend);
    const { failures, notes } = yield* new Tuner(commission).tune(sites, witness, rivals);
    for (const [{ backend }, error] of failures) selection.ruleOut(backend, error);
    selection.notes = notes;
  }
  return yield* AutoPlan.choose(selection, FOREVER.runs);
}

/** Those worth timing, the likeliest first. Each device that opens may change which they are. */
function* openContenders(selection: Selection): Steps<Site[]> {
  const devices = new Map<Backend, Device | undefined>();
  for (;;) {
    const bids = selection.eligible(FOREVER);
    const isSettled = bids.every(
      (bid) => bids[0].rivals && (bid === bids[0] || bids[0].rivals.includes(bid.backend.name)),
    );
    const isAlone = isSettled || isOnBuffer(selection.commission);
    const contenders = isAlone ? bids.slice(0, 1) : bids.filter((bid) => isContender(bid, bids[0]));
    const unopened = contenders.find(({ backend }) => !devices.has(backend));
    if (unopened) devices.set(unopened.backend, yield* selection.open(unopened.backend));
    else return isSettled ? [] : contenders.map(({ backend }) => ({ backend, device: devices.get(backend) as Device }));
  }
}

/** The tuner's data is its own, so it cannot time a fetch from the caller's buffer. The model then picks the backend. */
function isOnBuffer({ options }: Commission): boolean {
  return options.resident instanceof Resident;
}

/** Nothing is known of a backend that states no costs, so only timing can rule it out. */
function isContender({ backend, costs, run }: Bid, best: Bid): boolean {
  if (costs.emulated && !best.costs.emulated) return false;
  return run <= MOST_MISJUDGED * best.run || backend.costs === undefined;
}

/** `js` makes no code at run time, so it cannot share a fault with a generator, a compiler or a driver. */
function witnessFor(contender: Backend): Site | undefined {
  return contender === js ? undefined : { backend: js, device: js.open() as Device };
}

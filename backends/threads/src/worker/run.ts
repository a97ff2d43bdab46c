// One worker's part in a team's runs. The calling thread's side is in ../team.ts.
import {
  type Entry,
  GONE,
  LINGERING,
  PHASE,
  type QueuedPhase,
  READY,
  type RunRequest,
  STOPPED,
  WORKING,
} from './protocol.js';

/** A plan whose module has been instantiated in this worker. */
export interface PlanInstance {
  readonly entry: Entry;
  readonly phases: readonly QueuedPhase[];
}

/** How many times a worker checks for the next phase before it sleeps. */
const SPINS = 50_000;

/** Takes part in one run, and then in each further run that starts while this worker is lingering. */
export function joinTeam(request: RunRequest, plans: ReadonlyMap<number, PlanInstance>): void {
  const { control, words, rank, workers, lingerMs } = request;
  const ownState = words.states + rank;
  const lastState = words.states + workers - 1;
  do {
    // The calling thread leaves the last worker asleep. By now that thread's core is probably free for it.
    if (Atomics.load(control, lastState) === READY) Atomics.notify(control, lastState);
    const plan = plans.get(Atomics.load(control, words.planId));
    if (!plan) throw new Error(`plan ${control[words.planId]} never arrived`);
    const completedRun = runPhases(request, plan);

    Atomics.store(control, ownState, LINGERING);
    if (completedRun) {
      Atomics.add(control, words.finished, 1);
      Atomics.notify(control, words.finished);
    }
    if (Atomics.load(control, PHASE) !== STOPPED) Atomics.wait(control, ownState, LINGERING, lingerMs);
    // The calling thread starts another run by changing LINGERING to READY. Whichever change comes first decides.
  } while (Atomics.compareExchange(control, ownState, LINGERING, GONE) === READY);
}

/** Works on each phase in turn. Returns whether this worker was the one to complete the last phase. */
function runPhases(request: RunRequest, { entry, phases }: PlanInstance): boolean {
  const { control, words, rank } = request;
  const ownState = words.states + rank;
  const addresses = [control[words.privateAts + rank], ...control.subarray(words.addresses, words.privateAts)];
  // One list of arguments serves every batch, so that the loop over batches allocates nothing.
  const call = [0, 0, 0, ...addresses] as Parameters<Entry>;
  const runItems = (routine: number, first: number, end: number): void => {
    call[0] = routine;
    call[1] = first;
    call[2] = end;
    entry.apply(undefined, call);
  };

  for (;;) {
    const phase = Atomics.load(control, PHASE);
    if (phase === STOPPED || phase >= phases.length) return false;
    Atomics.store(control, ownState, WORKING);
    const completedPhase = runBatches(request, phase, phases[phase], runItems);
    Atomics.store(control, ownState, READY);
    if (phase === phases.length - 1) return completedPhase;

    // The other workers are on their last batches, and usually finish sooner than a sleeping thread could wake.
    for (let spins = SPINS; spins > 0 && Atomics.load(control, PHASE) === phase; ) spins--;
    Atomics.wait(control, PHASE, phase);
  }
}

/**
 * Takes batches of a phase's items until none is left. The items are divided into a range for each worker. A worker
 * starts on its own range, whose data its cache may still hold, and then helps with the others. The worker that
 * finishes the last item moves the team on to the next phase, and returns true.
 */
function runBatches(
  { control, words, rank, workers }: RunRequest,
  phase: number,
  { routine, first, count, fewest, most }: QueuedPhase,
  runItems: (routine: number, first: number, end: number) => void,
): boolean {
  const doneCounter = words.counters + (1 + workers) * phase;
  for (let emptyRanges = 0; emptyRanges < workers && Atomics.load(control, PHASE) === phase; ) {
    const owner = (rank + emptyRanges) % workers;
    const takenCounter = doneCounter + 1 + owner;
    const rangeStart = Math.floor((count * owner) / workers);
    const rangeLength = Math.floor((count * (owner + 1)) / workers) - rangeStart;
    // Batches shrink towards the end of a range, so that the workers finish together.
    const size = Math.max(fewest, Math.min(most, (rangeLength - Atomics.load(control, takenCounter)) >> 2));
    const taken = Atomics.add(control, takenCounter, size);
    const items = Math.min(size, rangeLength - taken);
    if (items <= 0) {
      emptyRanges++;
      continue;
    }
    const start = first + rangeStart + taken;
    runItems(routine, start, start + items);
    if (Atomics.add(control, doneCounter, items) + items < count) continue;
    // This leaves the word alone if the run has been stopped meanwhile.
    Atomics.compareExchange(control, PHASE, phase, phase + 1);
    Atomics.notify(control, PHASE);
    return true;
  }
  return false;
}

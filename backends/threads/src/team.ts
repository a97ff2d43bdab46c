import { FFTError } from '@omnifft/core';
import type { Signal } from '@omnifft/core/backend';
import { messageOf } from '@omnifft/core/backend';
import type { ParallelProgram } from '@omnifft/simd';
import { platform } from '#platform';
import { type WorkerFailure, workerAt } from './pool.js';
import {
  type ControlWords,
  GONE,
  LINGERING,
  PHASE,
  type QueuedPhase,
  READY,
  STOPPED,
  WORKING,
  type WorkerPlan,
} from './worker/protocol.js';

/**
 * Bounds on the instructions in a batch of items. A batch must be long enough to hide the atomic operations that take
 * it, and short enough for an abort to take effect within a millisecond.
 */
const LEAST_BATCH_WORK = 2 ** 14;
const MOST_BATCH_WORK = 2 ** 21;

/** A run passes the addresses of its scratch, of its persistent region and of up to four ports. */
const MOST_ADDRESSES = 6;
/** A control block has room for at least this many phases, so that one team can serve most plans. */
const USUAL_PHASES = 64;

const REPORT_MS = 20;

type WaitAsync = (array: Int32Array, index: number, value: number) => { value: unknown };
const { waitAsync } = Atomics as { waitAsync?: WaitAsync };
/**
 * A round of messages costs about half a millisecond. So after a run the workers linger: they sleep on the control
 * block for this long, and the next run is started and awaited through that block alone. The calling thread needs
 * `Atomics.waitAsync` to await it.
 */
const LINGER_MS = waitAsync ? 50 : 0;

/** Gives each phase its smallest and largest batch, in items. */
export function queuedPhases({ phases, routines }: ParallelProgram): QueuedPhase[] {
  return phases.map((phase) => {
    const itemsIn = (work: number): number => Math.ceil(work / Math.max(1, routines[phase.routine].itemWork));
    return { ...phase, fewest: itemsIn(LEAST_BATCH_WORK), most: itemsIn(MOST_BATCH_WORK) };
  });
}

/** What a team needs to run one program. */
export interface TeamJob {
  readonly planId: number;
  readonly plan: WorkerPlan;
  /** The address of each worker's private scratch. */
  readonly privateAts: readonly number[];
}

let latestTeam: Team | undefined;

/**
 * Runs a plan's phases on workers. The caller must not start another run until this one has settled. Whether it
 * succeeds or fails, no worker touches the plan's memory afterwards. A worker that dies between items is replaced. A
 * worker that dies with unfinished items may have overwritten their input, so then the run fails. `report` is told
 * every so often how many items are done. If it throws, the workers are stopped and the run fails with that error.
 */
export function runOnWorkers(
  job: TeamJob,
  addresses: readonly number[],
  signal?: Signal,
  report?: (items: number) => void,
): Promise<void> {
  if (!latestTeam?.canRun(job)) {
    latestTeam?.stop();
    latestTeam = new Team(job.privateAts.length, Math.max(USUAL_PHASES, job.plan.phases.length));
  }
  const running = latestTeam.run(job, addresses, signal);
  return report ? reportingOn(latestTeam, running, report) : running;
}

async function reportingOn(team: Team, running: Promise<void>, report: (items: number) => void): Promise<void> {
  let failure: { readonly error: unknown } | undefined;
  const timer = setInterval(() => {
    try {
      if (!failure) report(team.itemsDone());
    } catch (error) {
      failure = { error };
      team.stop();
    }
  }, REPORT_MS);
  await running.finally(() => {
    clearInterval(timer);
    if (failure) throw failure.error;
  });
}

/**
 * Workers that share a control block. The block is reused for another run only if all its workers are lingering, so a
 * worker that is still catching up with an earlier run can never disturb a later one. The workers' side is in
 * worker/run.ts.
 */
class Team {
  private readonly ranks: readonly number[];
  private readonly words: ControlWords;
  private readonly control: Int32Array;
  /**
   * The ranks that were woken from lingering and not sent a message. Such a worker is known to work, even if it has yet
   * to answer a request.
   */
  private readonly woken = new Set<number>();
  /** The number of this team's requests that workers have yet to answer. */
  private unanswered = 0;
  private current?: { readonly job: TeamJob; settleIfOver(): void };
  private lastFailure?: WorkerFailure;

  constructor(workers: number, phases: number) {
    const privateAts = 3 + MOST_ADDRESSES;
    const counters = privateAts + 2 * workers;
    this.ranks = [...Array(workers).keys()];
    this.words = { finished: 1, planId: 2, addresses: 3, privateAts, states: privateAts + workers, counters };
    this.control = new Int32Array(new SharedArrayBuffer(4 * (counters + (1 + workers) * phases)));
  }

  canRun({ planId, plan, privateAts }: TeamJob): boolean {
    return (
      privateAts.length === this.ranks.length &&
      this.words.counters + (1 + privateAts.length) * plan.phases.length <= this.control.length &&
      Atomics.load(this.control, PHASE) !== STOPPED &&
      !this.lastFailure &&
      this.ranks.every((rank) => this.stateOf(rank) === LINGERING && workerAt(rank).knows(planId))
    );
  }

  run(job: TeamJob, addresses: readonly number[], signal?: Signal): Promise<void> {
    const { control, words } = this;
    control.fill(0, words.counters);
    control.set(addresses, words.addresses);
    control.set(job.privateAts, words.privateAts);
    Atomics.store(control, words.planId, job.planId);
    Atomics.store(control, PHASE, 0);

    return new Promise((resolve, reject) => {
      const stop = (): void => this.stop();
      const settleIfOver = (): void => {
        const phase = Atomics.load(control, PHASE);
        const isDone = phase === job.plan.phases.length;
        const isAnyWorking = this.ranks.some((rank) => this.stateOf(rank) === WORKING);
        // A stopped run is over once no worker holds items. Any other is over when it is done or has no worker left.
        if (phase === STOPPED ? isAnyWorking : !isDone && this.unanswered > 0) return;
        this.current = undefined;
        Atomics.notify(control, words.finished);
        signal?.removeEventListener('abort', stop);
        if (signal?.aborted) reject(signal.reason);
        else if (isDone) resolve();
        // A run that was stopped for its caller's sake has no failure, and `reportingOn` gives the reason.
        else reject(this.lastFailure && errorFor(this.lastFailure, phase === STOPPED));
      };
      this.current = { job, settleIfOver };
      signal?.addEventListener('abort', stop);
      // The last worker goes first, because the others wake it only if they find it READY.
      for (const rank of this.ranks.toReversed()) if (!this.wake(rank, READY)) this.sendRequest(rank, job);
      if (waitAsync) void this.watch(waitAsync);
    });
  }

  stop(): void {
    Atomics.store(this.control, PHASE, STOPPED);
    Atomics.notify(this.control, PHASE);
    for (const rank of this.ranks) this.wake(rank, GONE);
    this.current?.settleIfOver();
  }

  /** The items of the current run that have been finished, in all its phases. */
  itemsDone(): number {
    const { control, words, ranks } = this;
    const doneIn = (phase: number): number => Atomics.load(control, words.counters + (1 + ranks.length) * phase);
    return (this.current?.job.plan.phases ?? []).reduce((items, _, phase) => items + doneIn(phase), 0);
  }

  private stateOf(rank: number): number {
    return Atomics.load(this.control, this.words.states + rank);
  }

  /** Moves a lingering worker to a new state. Returns false, and does nothing, if the worker was not lingering. */
  private wake(rank: number, state: number): boolean {
    const word = this.words.states + rank;
    if (Atomics.compareExchange(this.control, word, LINGERING, state) !== LINGERING) return false;
    // At the start of a run the last of several workers is left for the others to wake. The calling thread still
    // occupies a core now, so that worker might find none idle and wait for milliseconds behind another worker.
    if (state !== READY || rank === 0 || rank < this.ranks.length - 1) Atomics.notify(this.control, word);
    this.woken.add(rank);
    return true;
  }

  /** Settles the current run as soon as a worker counts it as finished, which is sooner than any worker answers. */
  private async watch(wait: WaitAsync): Promise<void> {
    const { control, words, current } = this;
    while (current && this.current === current) {
      const finished = Atomics.load(control, words.finished);
      current.settleIfOver();
      if (this.current === current) await wait(control, words.finished, finished).value;
    }
  }

  private sendRequest(rank: number, { planId, plan }: TeamJob): void {
    const { control, words } = this;
    this.woken.delete(rank);
    this.unanswered++;
    const request = { planId, control, words, rank, workers: this.ranks.length, lingerMs: LINGER_MS };
    workerAt(rank).run(request, plan, (failure) => {
      this.unanswered--;
      if (failure) this.handleFailure(rank, failure);
      this.current?.settleIfOver();
    });
  }

  private handleFailure(rank: number, { cause, hadWorked }: WorkerFailure): void {
    const state = Atomics.exchange(this.control, this.words.states + rank, GONE);
    this.lastFailure = { cause, hadWorked: hadWorked || this.woken.has(rank) };
    if (state === WORKING) this.stop();
    // Only a worker that once worked is replaced, or a host that cannot start workers would be tried for ever.
    else if (this.current && this.lastFailure.hadWorked && Atomics.load(this.control, PHASE) !== STOPPED)
      this.sendRequest(rank, this.current.job);
  }
}

function errorFor({ cause, hadWorked }: WorkerFailure, heldItems: boolean): FFTError {
  const reason = messageOf(cause);
  if (!hadWorked && !heldItems) {
    const remedy = `${platform.startRemedy}, or use the 'wasm' backend`;
    return new FFTError('BACKEND_UNAVAILABLE', `no worker would start (${reason}); ${remedy}`, { cause });
  }
  const remedy = 'run it again, with fresh input if it was in place';
  return new FFTError('DEVICE_LOST', `a worker died during the transform (${reason}); ${remedy}`, { cause });
}

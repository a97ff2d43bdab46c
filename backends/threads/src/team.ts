import { FFTError } from '@omnifft/core';
import type { Signal } from '@omnifft/core/backend';
import { messageOf } from '@omnifft/core/internal';
import type { ParallelProgram } from '@omnifft/core/vector';
import { platform } from '#platform';
import { type Loss, memberAt } from './pool.js';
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

/** Instructions in a batch: enough to hide the queue's atomic operations, and few enough to stop within a millisecond. */
const LEAST_BATCH_WORK = 2 ** 14;
const MOST_BATCH_WORK = 2 ** 21;

/** Two for the memory, and up to four ports. */
const MOST_ADDRESSES = 6;
/** Room for at least this many phases lets one team serve most plans. */
const USUAL_PHASES = 64;

type WaitAsync = (array: Int32Array, index: number, value: number) => { value: unknown };
const { waitAsync } = Atomics as { waitAsync?: WaitAsync };
/**
 * A round of messages costs about half a millisecond. So workers sleep on shared memory for a while after a run, and
 * the next one is started and awaited there. That needs `Atomics.waitAsync`.
 */
const LINGER_MS = waitAsync ? 50 : 0;

export function queuedPhases({ phases, routines }: ParallelProgram): QueuedPhase[] {
  return phases.map((phase) => {
    const itemsIn = (work: number): number => Math.ceil(work / Math.max(1, routines[phase.routine].itemWork));
    return { ...phase, fewest: itemsIn(LEAST_BATCH_WORK), most: itemsIn(MOST_BATCH_WORK) };
  });
}

export interface Job {
  readonly planId: number;
  readonly plan: WorkerPlan;
  /** The address of each worker's private scratch. */
  readonly privateAts: readonly number[];
}

let latest: Team | undefined;

/**
 * Runs a plan's phases on workers, one run at a time. However it settles, no worker touches the plan's memory
 * afterwards. A worker that dies between items is replaced. One that dies holding some may have overwritten their
 * input, so the run fails.
 */
export function runOnWorkers(job: Job, addresses: readonly number[], signal?: Signal): Promise<void> {
  if (!latest?.canRun(job)) {
    latest?.stop();
    latest = new Team(job.privateAts.length, Math.max(USUAL_PHASES, job.plan.phases.length));
  }
  return latest.run(job, addresses, signal);
}

/** Workers that share a control block. It is reused only when all are lingering, so a late one can do no harm. */
class Team {
  private readonly ranks: readonly number[];
  private readonly words: ControlWords;
  private readonly control: Int32Array;
  /** The ranks that were woken, and not sent a message, for the current run. */
  private readonly woken = new Set<number>();
  private unanswered = 0;
  private current?: { readonly job: Job; settleIfOver(): void };
  private lastLoss?: Loss;

  constructor(workers: number, phases: number) {
    const privateAts = 3 + MOST_ADDRESSES;
    const counters = privateAts + 2 * workers;
    this.ranks = [...Array(workers).keys()];
    this.words = { finished: 1, planId: 2, addresses: 3, privateAts, states: privateAts + workers, counters };
    this.control = new Int32Array(new SharedArrayBuffer(4 * (counters + (1 + workers) * phases)));
  }

  canRun({ planId, plan, privateAts }: Job): boolean {
    return (
      privateAts.length === this.ranks.length &&
      this.words.counters + (1 + privateAts.length) * plan.phases.length <= this.control.length &&
      Atomics.load(this.control, PHASE) !== STOPPED &&
      !this.lastLoss &&
      this.ranks.every((rank) => this.stateOf(rank) === LINGERING && memberAt(rank).knows(planId))
    );
  }

  run(job: Job, addresses: readonly number[], signal?: Signal): Promise<void> {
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
        const isHeld = this.ranks.some((rank) => this.stateOf(rank) === WORKING);
        if (phase === STOPPED ? isHeld : !isDone && this.unanswered > 0) return;
        this.current = undefined;
        Atomics.notify(control, words.finished);
        signal?.removeEventListener('abort', stop);
        if (signal?.aborted) reject(signal.reason);
        else if (isDone) resolve();
        else reject(errorFor(this.lastLoss as Loss, phase === STOPPED));
      };
      this.current = { job, settleIfOver };
      signal?.addEventListener('abort', stop);
      // From the last, which must be ready by the time that another looks at it.
      for (const rank of this.ranks.toReversed()) if (!this.wake(rank, READY)) this.enlist(rank, job);
      if (waitAsync) void this.watch(waitAsync);
    });
  }

  stop(): void {
    Atomics.store(this.control, PHASE, STOPPED);
    Atomics.notify(this.control, PHASE);
    for (const rank of this.ranks) this.wake(rank, GONE);
    this.current?.settleIfOver();
  }

  private stateOf(rank: number): number {
    return Atomics.load(this.control, this.words.states + rank);
  }

  /** False if the worker was not lingering. */
  private wake(rank: number, state: number): boolean {
    const word = this.words.states + rank;
    if (Atomics.compareExchange(this.control, word, LINGERING, state) !== LINGERING) return false;
    // The last is roused by the others. Now it might find no idle core, and wait milliseconds behind one of them.
    if (state !== READY || rank === 0 || rank < this.ranks.length - 1) Atomics.notify(this.control, word);
    this.woken.add(rank);
    return true;
  }

  private async watch(wait: WaitAsync): Promise<void> {
    const { control, words, current } = this;
    while (current && this.current === current) {
      const finished = Atomics.load(control, words.finished);
      current.settleIfOver();
      if (this.current === current) await wait(control, words.finished, finished).value;
    }
  }

  private enlist(rank: number, { planId, plan }: Job): void {
    const { control, words } = this;
    this.woken.delete(rank);
    this.unanswered++;
    const request = { planId, control, words, rank, workers: this.ranks.length, lingerMs: LINGER_MS };
    memberAt(rank).run(request, plan, (loss) => {
      this.unanswered--;
      if (loss) this.lose(rank, loss);
      this.current?.settleIfOver();
    });
  }

  private lose(rank: number, { cause, hadWorked }: Loss): void {
    const state = Atomics.exchange(this.control, this.words.states + rank, GONE);
    this.lastLoss = { cause, hadWorked: hadWorked || this.woken.has(rank) };
    if (state === WORKING) this.stop();
    // Only a worker that once worked is replaced here, so that one which cannot start is not tried for ever.
    else if (this.current && this.lastLoss.hadWorked && Atomics.load(this.control, PHASE) !== STOPPED)
      this.enlist(rank, this.current.job);
  }
}

function errorFor({ cause, hadWorked }: Loss, heldItems: boolean): FFTError {
  const reason = messageOf(cause);
  if (!hadWorked && !heldItems) {
    const remedy = `${platform.startRemedy}, or use the 'wasm' backend`;
    return new FFTError('BACKEND_UNAVAILABLE', `no worker would start (${reason}); ${remedy}`, { cause });
  }
  const remedy = 'run it again, with fresh input if it was in place';
  return new FFTError('DEVICE_LOST', `a worker died during the transform (${reason}); ${remedy}`, { cause });
}

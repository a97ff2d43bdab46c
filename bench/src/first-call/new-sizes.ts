import { type AnyReference, checkResult, type Failure, failureOf, referenceFor } from '../check/verdict.js';
import { type Contestant, messageOf, type PreparedTransform } from '../contestant.js';
import type { Method } from '../results.js';
import { warmUp } from '../timing.js';
import { type Workload, workloadLabel } from '../workload.js';
import type { NewSizesRecord } from './records.js';

/**
 * The contestants alternate after this many sizes. Were it after every size, each call would start with the processor's
 * caches full of the check's data, which adds a like cost to both sides and so pulls their ratio towards 1.
 */
const BLOCK_LENGTH = 10;

export interface NewSizesContestant {
  readonly name: string;
  readonly ours: boolean;
  readonly contestant: Contestant;
  /** If set, the contestant is timed on a call that it has repeated until warm by this method, and not on its first. */
  readonly repeated?: Method;
}

/** Takes one contestant through blocks of workloads. After an error it runs no more, and its times are discarded. */
class NewSizesRun {
  private readonly seconds: number[] = [];
  private error = 0;
  private failure?: Failure;

  constructor(readonly who: NewSizesContestant) {}

  /** Hands over all the inputs, then times the calls one after another, and then checks all the results. */
  async runBlock(references: readonly AnyReference[]): Promise<void> {
    if (this.failure) return;
    const { contestant, repeated } = this.who;
    const prepared: PreparedTransform[] = [];
    let at = 0;
    try {
      for (at = 0; at < references.length; at++) {
        prepared.push(await contestant.plan(references[at].workload));
        await prepared[at].write(references[at].input.slice());
      }
      for (at = 0; at < references.length; at++) {
        const { time } = prepared[at];
        const repetitions = repeated ? await warmUp(time, repeated) : 1;
        this.seconds.push((await time(repetitions)) / repetitions);
      }
      for (at = 0; at < references.length; at++) {
        const when = repeated ? 'after repeated calls' : 'in its first call';
        this.error = Math.max(this.error, checkResult(references[at], await prepared[at].read(), when));
        await prepared[at].dispose?.();
      }
    } catch (error) {
      this.failure = { ...failureOf(error), reason: `${workloadLabel(references[at].workload)}: ${messageOf(error)}` };
    }
  }

  measurement(warmUps: number): NewSizesRecord['measurements'][number] {
    const label = { contestant: this.who.name, ours: this.who.ours };
    if (this.failure) return { ...label, ...this.failure };
    return { ...label, status: 'ok', error: this.error, seconds: this.seconds.slice(warmUps) };
  }
}

/**
 * Times each contestant once on each workload, in alternating blocks, after the warm-ups. The contestants must do their
 * planning inside the first call, as functions do, since `Contestant.plan` is not timed.
 */
export async function timeNewSizes(
  { warmUps, workloads }: Pick<NewSizesRecord, 'warmUps' | 'workloads'>,
  contestants: readonly NewSizesContestant[],
): Promise<NewSizesRecord['measurements']> {
  const runs = contestants.map((who) => new NewSizesRun(who));
  // Repeated calls always come last in a block. Otherwise the sizes would no longer be new to the first calls.
  const [first, repeated] = [runs.filter(({ who }) => !who.repeated), runs.filter(({ who }) => who.repeated)];
  for (const block of [...blocksOf(warmUps), ...blocksOf(workloads)]) {
    const references = block.map(referenceFor);
    for (const run of [...first, ...repeated]) await run.runBlock(references);
    first.reverse();
  }
  return runs.map((run) => run.measurement(warmUps.length));
}

function blocksOf(workloads: readonly Workload[]): Workload[][] {
  return Array.from({ length: Math.ceil(workloads.length / BLOCK_LENGTH) }, (_, block) =>
    workloads.slice(block * BLOCK_LENGTH, (block + 1) * BLOCK_LENGTH),
  );
}

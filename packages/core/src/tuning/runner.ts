import type { HostArray } from '../contract.js';
import { milliseconds } from '../host.js';
import type { Commission } from '../plan/build.js';
import type { CompiledPlan } from '../plan/compiled-plan.js';
import { partsOf, Resident } from '../plan/resident.js';
import { type Steps, wait } from '../plan/steps.js';
import type { Specimen } from './specimen.js';

/** Short, since the best of many short samples is the least disturbed. */
const SAMPLE_MS = 1;
/** A sample must also span this many ticks of the clock, which browsers make coarse. */
const SAMPLE_TICKS = 20;
/** Engines optimise hot code in the background, and only later calls get the new code. */
const WARM_UP_MS = 20;
/** Ends the calibration even if the clock stands still. */
const MOST_REPETITIONS = 2 ** 20;

/** A candidate plan, set to run on the specimen in the way that the caller will run it. */
export class Runner {
  private repetitions = 1;
  private input: unknown;
  private output: unknown;

  constructor(
    private readonly plan: CompiledPlan,
    private readonly commission: Commission,
    private readonly specimen: Specimen,
  ) {}

  /** Runs once and checks the result, and only then warms up. */
  *prepare(): Steps<void> {
    const { plan, specimen } = this;
    // A copy, so that a candidate that spoils its input spoils no other's.
    const { input, output } = this.commission.options.resident
      ? plan.buffers()
      : { input: plan.asInput(specimen.inputs.map((array) => array.slice())), output: plan.newOutput() };
    [this.input, this.output] = [input, output];
    for (const [port, part] of partsOf(this.input).entries()) {
      if (part instanceof Resident) yield* wait(part.write(this.specimen.inputs[port]));
    }
    const firstMs = yield* this.time();
    yield* this.check();

    const sampleMs = Math.max(SAMPLE_MS, SAMPLE_TICKS * clockTick());
    for (let spentMs = firstMs; this.repetitions < MOST_REPETITIONS; ) {
      const ms = yield* this.time();
      spentMs += ms;
      if (ms < sampleMs) this.repetitions *= 2;
      else if (spentMs >= WARM_UP_MS) return;
    }
  }

  *check(): Steps<void> {
    const arrays: HostArray[] = [];
    for (const part of partsOf(this.output))
      arrays.push(part instanceof Resident ? yield* wait(part.read()) : (part as HostArray));
    this.specimen.check(arrays);
  }

  /** The seconds of one run, as the mean of a sample. */
  *sample(): Steps<number> {
    return Math.max(yield* this.time(), Number.EPSILON) / 1000 / this.repetitions;
  }

  dispose(): void {
    this.plan.dispose();
  }

  private *time(): Steps<number> {
    this.commission.options.signal?.throwIfAborted();
    const start = milliseconds();
    if (this.plan.synchronous) this.repeatSync();
    else yield* wait(this.repeat());
    return milliseconds() - start;
  }

  private repeatSync(): void {
    const { plan, input, output } = this;
    for (let left = this.repetitions; left > 0; left--) plan.runSync(input, output);
  }

  private async repeat(): Promise<void> {
    for (let left = this.repetitions; left > 0; left--) await this.plan.run(this.input, this.output);
  }
}

let tick: number | undefined;

/** The least step of the clock, in milliseconds. */
function clockTick(): number {
  const step = (): number => {
    const start = milliseconds();
    let elapsed = 0;
    for (let tries = 0; elapsed === 0 && tries < MOST_REPETITIONS; tries++) elapsed = milliseconds() - start;
    return elapsed;
  };
  tick ??= Math.min(step(), step(), step());
  return tick;
}

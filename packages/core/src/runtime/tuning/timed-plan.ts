import type { HostArray } from '../../math/ring.js';
import { type Coroutine, wait } from '../../support/coroutine.js';
import { milliseconds } from '../../support/host.js';
import type { CompiledPlan } from '../compiled-plan.js';
import type { KnownAnswer } from '../known-answer.js';
import type { PlanRequest } from '../request.js';
import { partsOf, Resident } from '../resident.js';

/** Samples are short, because the best of many short samples is the least disturbed by other work. */
const SAMPLE_MS = 1;
/** A sample must also span this many ticks of the clock, which browsers make coarse. */
const SAMPLE_TICKS = 20;
/** Engines optimise hot code in the background, and only later calls get the new code. */
const WARM_UP_MS = 20;
/** Ends the calibration even if the clock stands still. */
const MOST_REPETITIONS = 2 ** 20;

/** A candidate plan that can be checked and timed, on host arrays or resident buffers as the caller will run it. */
export class TimedPlan {
  private repetitions = 1;
  private input: unknown;
  private output: unknown;

  constructor(
    private readonly plan: CompiledPlan,
    private readonly request: PlanRequest,
    private readonly answer: KnownAnswer,
  ) {}

  /** Runs once and checks the result, and only then warms up. */
  *prepare(): Coroutine<void> {
    const { plan, answer } = this;
    // The input is copied, so that a faulty candidate that overwrites it cannot make the others fail their checks.
    const { input, output } = this.request.options.resident
      ? plan.buffers()
      : { input: plan.asInput(answer.inputs.map((array) => array.slice())), output: plan.newOutput() };
    [this.input, this.output] = [input, output];
    for (const [port, part] of partsOf(this.input).entries()) {
      if (part instanceof Resident) yield* wait(part.write(this.answer.inputs[port]));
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

  *check(): Coroutine<void> {
    const arrays: HostArray[] = [];
    for (const part of partsOf(this.output))
      arrays.push(part instanceof Resident ? yield* wait(part.read()) : (part as HostArray));
    this.answer.check(arrays);
  }

  /** The seconds of one run, as the mean of a sample. */
  *sample(): Coroutine<number> {
    return Math.max(yield* this.time(), Number.EPSILON) / 1000 / this.repetitions;
  }

  dispose(): void {
    this.plan.dispose();
  }

  private *time(): Coroutine<number> {
    this.request.options.signal?.throwIfAborted();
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

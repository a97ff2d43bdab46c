import { type AnyReference, checkResult, type Failure, failureOf } from './check/verdict.js';
import { type Contestant, type PreparedTransform, Unsupported } from './contestant.js';
import type { Measurement, Timing } from './results.js';
import { summarise, type TimingTarget } from './timing.js';

/**
 * Takes one contestant through one workload: planning, a checked first run, timing and a second check. An error that
 * the contestant throws is recorded in the measurement, and does not escape.
 */
export class ContestantRun {
  private prepared?: PreparedTransform;
  private tolerance?: number;
  private failure?: Failure;
  private started?: { plan: Timing; firstRun: Timing };
  /** What to time, by the name of the span. It stays empty unless the first result passes the check. */
  readonly targets = new Map<string, TimingTarget>();

  constructor(
    private readonly reference: AnyReference,
    private readonly label: { readonly contestant: string; readonly variant?: string },
  ) {}

  async start(contestant: Contestant): Promise<void> {
    try {
      const { kind } = this.reference.workload;
      if (kind !== 'fft' && kind !== 'rfft' && !contestant.kinds?.includes(kind)) throw new Unsupported(`no ${kind}`);
      this.tolerance = contestant.tolerance;
      const { precision } = this.reference.workload;
      if (!(contestant.precisions ?? ['f32', 'f64', 'modular']).includes(precision))
        throw new Unsupported(`no ${precision}`);
      const start = performance.now();
      const prepared = await contestant.plan(this.reference.workload, this.label.variant);
      const planSeconds = (performance.now() - start) / 1000;
      this.prepared = prepared;
      // Each contestant gets its own copy, so that one which overwrites its input cannot affect the others.
      await prepared.write(this.reference.input.slice());
      this.started = { plan: summarise([planSeconds], 1), firstRun: summarise([await prepared.time(1)], 1) };
      await this.check(prepared, 'in its first run');
      for (const [span, time] of Object.entries({ run: prepared.time, ...prepared.spans })) {
        this.targets.set(span, { time, fail: (error) => this.fail(error) });
      }
    } catch (error) {
      this.fail(error);
    }
  }

  /**
   * Checks the result again, disposes of the plan, and returns the measurement. A result that has changed since the
   * first check means that the timed runs worked on other data, perhaps infinite or denormal, so their times are
   * discarded.
   */
  async finish(timings: ReadonlyMap<TimingTarget, Timing>): Promise<Measurement> {
    const spans = Object.fromEntries([...this.targets].map(([span, target]) => [span, timings.get(target)]));
    const { run } = spans;
    try {
      try {
        if (this.prepared && this.started && run && !this.failure) {
          const error = await this.check(this.prepared, 'after repeated runs');
          return {
            ...this.label,
            status: 'ok',
            backend: this.prepared.backend,
            workingBytes: this.prepared.workingBytes?.(),
            error,
            timings: { ...this.started, ...spans, run },
          };
        }
      } finally {
        await this.prepared?.dispose?.();
      }
    } catch (error) {
      this.fail(error);
    }
    if (!this.failure) throw new Error(`${this.label.contestant} was neither timed nor failed`);
    return { ...this.label, ...this.failure };
  }

  private async check(prepared: PreparedTransform, when: string): Promise<number> {
    return checkResult(this.reference, await prepared.read(), when, this.tolerance);
  }

  private fail(error: unknown): void {
    this.failure ??= failureOf(error);
  }
}

import {
  type CompiledPlan,
  finishAsync,
  finishSync,
  hostArrayName,
  type Owner,
  type RunOptions,
  type Steps,
} from '@omnifft/core/internal';
import { js } from '@omnifft/js';
import type { Outlook } from '../cost/ranking.js';
import { isCallersFault } from './fallbacks.js';
import { inThreadBackends, registeredBackends } from './registry.js';
import { isHostWork, residentsIn, runThroughHost } from './residents.js';
import type { Chosen, Selection } from './selection.js';

type Buffers = ReturnType<CompiledPlan['buffers']>;

/** A backend's plan while it serves an automatic one. */
interface Tenure extends Chosen {
  running: number;
}

/** A plan that moves to another backend when its own fails, or when it has been run enough to deserve a better one. */
export class AutoPlan {
  private current: Tenure;
  /** The plan that has given out its buffers or is on the caller's device. It stays for their sake. */
  private home?: CompiledPlan;
  private onHost?: { readonly owner: Owner; readonly buffers: Buffers };
  /** Serves `runSync` while the current plan is asynchronous. */
  private standIn?: AutoPlan;
  private lastMove?: Promise<void>;
  private isDisposed = false;

  private constructor(
    private selection: Selection,
    private readonly outlook: Outlook,
    chosen: Chosen,
  ) {
    this.current = { ...chosen, running: 0 };
    if (selection.commission.options.device !== undefined) this.home = chosen.plan;
  }

  static *choose(selection: Selection, runs: number): Steps<AutoPlan> {
    return new AutoPlan(selection, { runs }, (yield* selection.choose({ runs })) as Chosen);
  }

  get backend(): string {
    return this.current.plan.backend;
  }

  get synchronous(): boolean {
    return this.current.plan.synchronous;
  }

  run(input: unknown, output?: unknown, options?: RunOptions): Promise<unknown> {
    const { home } = this;
    // Sorting out the operands would take longer than a small transform.
    if (home?.owns(input, output)) return home.run(input, output, options);
    return this.runOnAny(input, output, options);
  }

  runSync(input: unknown, output?: unknown): unknown {
    const { plan, backend } = this.current;
    if (!plan.synchronous) return this.syncPlanFor(input, output).runSync(input, output);
    const target = output === undefined && !this.isDisposed ? plan.newOutput() : output;
    try {
      return plan.runSync(input, target);
    } catch (error) {
      if (isCallersFault(error) || !isHostWork(backend, input, target)) throw error;
      const selection = this.syncSelection();
      selection.ruleOut(backend, error);
      this.selection.ruleOut(backend, error, false);
      this.moveTo(finishSync(selection.choose(this.outlook)));
      return this.runSync(input, target);
    }
  }

  /** Moves to a backend that would repay its set-up over this many more runs, if there is one. */
  reconsider(runs: number): Promise<void> {
    return this.inTurn(() => this.selection.choose({ runs, incumbent: this.current.backend }));
  }

  encode(encoder: unknown, input: unknown, output: unknown): void {
    (this.home ?? this.current.plan).encode(encoder, input, output);
  }

  /** A GPU that was chosen for host arrays wins even with the transfers, so its buffers can stay where `view` works. */
  buffers(): Buffers {
    const { backend, plan } = this.current;
    const { problem, options } = this.selection.commission;
    const { synchronous, hasViews = synchronous } = backend.capabilities;
    if (this.isDisposed) return plan.buffers();
    if (!this.onHost && !this.home && !hasViews && !options.resident) {
      const owner = { backend: js, arrayName: hostArrayName(problem.arithmetic), disposed: false };
      this.onHost = { owner, buffers: plan.newBuffersOnHost(owner) };
    }
    if (this.onHost) return this.onHost.buffers;
    this.home ??= plan;
    return this.home.buffers();
  }

  explain(): string {
    const text = this.current.plan.explain();
    return this.standIn ? `${text}\nrunSync: on ${this.standIn.backend}, since ${this.backend} is asynchronous` : text;
  }

  dispose(): void {
    this.isDisposed = true;
    if (this.onHost) this.onHost.owner.disposed = true;
    for (const plan of [this.current.plan, this.home, this.standIn]) plan?.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  private async runOnAny(input: unknown, output: unknown, options?: RunOptions): Promise<unknown> {
    if (!isHostWork(this.current.backend, input, output)) {
      return runThroughHost(this.home ?? this.current.plan, input, output, options);
    }
    const target = output === undefined && !this.isDisposed ? this.current.plan.newOutput() : output;
    const reports = watched(options, this.selection.commission.options);
    for (;;) {
      const tenure = this.current;
      tenure.running++;
      try {
        return await tenure.plan.run(input, target, reports.options);
      } catch (error) {
        const signal = options?.signal ?? this.selection.commission.options.signal;
        if (isCallersFault(error) || signal?.aborted || reports.hasThrown || this.isDisposed) throw error;
        await this.inTurn(() => this.succeed(tenure, error));
      } finally {
        tenure.running--;
        this.retireIfIdle(tenure);
      }
    }
  }

  /** Of the runs that fail together, the first finds the next plan. If there is none, later runs try this one again. */
  private *succeed(failed: Tenure, error: unknown): Steps<Chosen | undefined> {
    if (failed !== this.current) return undefined;
    const { commission } = this.selection;
    // Host arrays are not tied to the caller's device.
    this.selection = this.selection.revised({ ...commission, options: { ...commission.options, device: undefined } });
    this.selection.ruleOut(failed.backend, error);
    return yield* this.selection.choose(this.outlook);
  }

  /** One search at a time, each knowing how the last one ended. */
  private inTurn(search: () => Steps<Chosen | undefined>): Promise<void> {
    const move = async (): Promise<void> => this.moveTo(await finishAsync(search()));
    this.lastMove = this.lastMove?.then(move, move) ?? move();
    return this.lastMove;
  }

  private moveTo(chosen: Chosen | undefined): void {
    if (!chosen) return;
    const former = this.current;
    this.current = { ...chosen, running: 0 };
    this.retireIfIdle(former);
    if (this.isDisposed) this.dispose();
  }

  private retireIfIdle(tenure: Tenure): void {
    if (tenure !== this.current && tenure.running === 0 && tenure.plan !== this.home) tenure.plan.dispose();
  }

  /** The stand-in, or else the current plan, which will say why it cannot run. */
  private syncPlanFor(input: unknown, output: unknown): AutoPlan | CompiledPlan {
    if (this.isDisposed || residentsIn(input, output).some(({ hasView }) => !hasView)) return this.current.plan;
    this.standIn ??= finishSync(AutoPlan.choose(this.syncSelection(), this.outlook.runs));
    return this.standIn;
  }

  /** What `planSync` would choose from. `runSync` heeds no signal. */
  private syncSelection(): Selection {
    const { problem, options } = this.selection.commission;
    const { strategy, threads, memoryLimit } = options;
    const commission = { problem, options: { strategy, threads, memoryLimit }, synchronous: true };
    return this.selection.revised(commission, [...inThreadBackends(), ...registeredBackends()]);
  }
}

/** A run's options, with a note of whether its `onProgress` has thrown, which is no fault of a backend's. */
function watched(given: RunOptions | undefined, ofPlan: RunOptions): { options?: RunOptions; hasThrown: boolean } {
  const reports = { options: given, hasThrown: false };
  const report = given?.onProgress ?? ofPlan.onProgress;
  if (typeof report !== 'function') return reports;
  reports.options = {
    ...given,
    onProgress(progress) {
      try {
        report(progress);
      } catch (error) {
        reports.hasThrown = true;
        throw error;
      }
    },
  };
  return reports;
}

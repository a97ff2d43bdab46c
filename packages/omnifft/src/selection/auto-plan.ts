import type { Backend } from '@omnifft/core';
import {
  CompiledPlan,
  type Coroutine,
  finishAsync,
  finishSync,
  hostArrayName,
  type Owner,
  type RunOptions,
} from '@omnifft/core/internal';
import { js } from '@omnifft/js';
import type { ExpectedUse } from './cost/ranking.js';
import { isCallersFault } from './fallbacks.js';
import type { Planned } from './plan-problem.js';
import { planBySelection } from './plan-problem.js';
import { inThreadBackends, registeredBackends } from './registry.js';
import { isHostWork, residentsIn, runThroughHost } from './residents.js';
import type { Chosen, Selection } from './selection.js';

type Buffers = ReturnType<CompiledPlan['buffers']>;

/** A backend's plan with the number of its runs in flight, which must end before it is disposed of. */
interface ActivePlan {
  readonly backend: Backend;
  readonly plan: CompiledPlan;
  running: number;
}

/** Puts the `Plan` interface round what planning gave. */
export function toPlan({ request, built, automatic }: Planned): AutoPlan | CompiledPlan {
  if (!automatic) return new CompiledPlan(request, built);
  return new AutoPlan(automatic.selection, automatic.use, { backend: automatic.backend, built });
}

/** A plan that moves to another backend when its own fails, or when it has been run enough to deserve a better one. */
export class AutoPlan {
  private current: ActivePlan;
  /** The plan whose buffers the caller holds, or that is on the caller's device. It is kept even after a move. */
  private pinned?: CompiledPlan;
  /** What `buffers()` gives when the backend's own buffers would have no view. */
  private onHost?: { readonly owner: Owner; readonly buffers: Buffers };
  /** Serves `runSync` while the current plan is asynchronous. */
  private syncPlan?: AutoPlan | CompiledPlan;
  private lastMove?: Promise<void>;
  private isDisposed = false;

  constructor(
    private selection: Selection,
    private readonly use: ExpectedUse,
    chosen: Chosen,
  ) {
    this.current = this.activate(chosen);
    if (selection.request.options.device !== undefined) this.pinned = this.current.plan;
  }

  get backend(): string {
    return this.current.plan.backend;
  }

  get synchronous(): boolean {
    return this.current.plan.synchronous;
  }

  get runsAtOnce(): boolean {
    return this.current.plan.runsAtOnce;
  }

  run(input: unknown, output?: unknown, options?: RunOptions): Promise<unknown> {
    const { pinned } = this;
    // The plan's own buffers go straight to it, since examining the operands would take longer than a small transform.
    if (pinned?.owns(input, output)) return pinned.run(input, output, options);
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
      this.moveTo(finishSync(selection.choose(this.use)));
      return this.runSync(input, target);
    }
  }

  /** Moves to a backend that would repay its set-up over this many more runs, if there is one. */
  reconsider(runs: number): Promise<void> {
    return this.moveAfterSearch(() => this.selection.choose({ runs, current: this.current.backend }));
  }

  encode(encoder: unknown, input: unknown, output: unknown): void {
    (this.pinned ?? this.current.plan).encode(encoder, input, output);
  }

  /**
   * Unless the caller asked for resident data, a GPU was chosen because it wins even with the transfers. The buffers
   * can then be host memory, so that their `view` works whichever backend was chosen.
   */
  buffers(): Buffers {
    const { backend, plan } = this.current;
    const { problem, options } = this.selection.request;
    const { synchronous, hasViews = synchronous } = backend.capabilities;
    if (this.isDisposed) return plan.buffers();
    if (!this.onHost && !this.pinned && !hasViews && !options.resident) {
      const owner = { backend: js, arrayName: hostArrayName(problem.arithmetic), disposed: false };
      this.onHost = { owner, buffers: plan.newBuffersOnHost(owner) };
    }
    if (this.onHost) return this.onHost.buffers;
    this.pinned ??= plan;
    return this.pinned.buffers();
  }

  explain(): string {
    const text = this.current.plan.explain();
    return this.syncPlan
      ? `${text}\nrunSync: on ${this.syncPlan.backend}, since ${this.backend} is asynchronous`
      : text;
  }

  dispose(): void {
    this.isDisposed = true;
    if (this.onHost) this.onHost.owner.disposed = true;
    for (const plan of [this.current.plan, this.pinned, this.syncPlan]) plan?.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  private async runOnAny(input: unknown, output: unknown, options?: RunOptions): Promise<unknown> {
    if (!isHostWork(this.current.backend, input, output)) {
      return runThroughHost(this.pinned ?? this.current.plan, input, output, options);
    }
    const target = output === undefined && !this.isDisposed ? this.current.plan.newOutput() : output;
    const reports = trackingProgress(options, this.selection.request.options);
    for (;;) {
      const active = this.current;
      active.running++;
      try {
        return await active.plan.run(input, target, reports.options);
      } catch (error) {
        const signal = options?.signal ?? this.selection.request.options.signal;
        if (isCallersFault(error) || signal?.aborted || reports.hasThrown || this.isDisposed) throw error;
        await this.moveAfterSearch(() => this.replace(active, error));
      } finally {
        active.running--;
        this.disposeIfUnused(active);
      }
    }
  }

  /**
   * Finds the plan that takes over from one that has failed. When several runs fail together, only the first searches.
   * If no backend can take over, the failed plan stays, and later runs try it again.
   */
  private *replace(failed: ActivePlan, error: unknown): Coroutine<Chosen | undefined> {
    if (failed !== this.current) return undefined;
    const { options } = this.selection.request;
    // Host arrays are not tied to the caller's device.
    this.selection = this.selection.revised({ options: { ...options, device: undefined } });
    this.selection.ruleOut(failed.backend, error);
    return yield* this.selection.choose(this.use);
  }

  /** Queues a search for another plan behind any earlier search, so that it starts from that one's outcome. */
  private moveAfterSearch(search: () => Coroutine<Chosen | undefined>): Promise<void> {
    const move = async (): Promise<void> => this.moveTo(await finishAsync(search()));
    this.lastMove = this.lastMove?.then(move, move) ?? move();
    return this.lastMove;
  }

  private activate({ backend, built }: Chosen): ActivePlan {
    return { backend, plan: new CompiledPlan(this.selection.request, built), running: 0 };
  }

  private moveTo(chosen: Chosen | undefined): void {
    if (!chosen) return;
    const former = this.current;
    this.current = this.activate(chosen);
    this.disposeIfUnused(former);
    if (this.isDisposed) this.dispose();
  }

  private disposeIfUnused(active: ActivePlan): void {
    if (active !== this.current && active.running === 0 && active.plan !== this.pinned) active.plan.dispose();
  }

  /** The plan for `runSync`. Where no synchronous plan could serve, it gives the current one, which will say why. */
  private syncPlanFor(input: unknown, output: unknown): AutoPlan | CompiledPlan {
    if (this.isDisposed || residentsIn(input, output).some(({ hasView }) => !hasView)) return this.current.plan;
    this.syncPlan ??= toPlan(finishSync(planBySelection(this.syncSelection(), this.use)));
    return this.syncPlan;
  }

  /** The selection that `planSync` would make. It has no signal, since `runSync` heeds none. */
  private syncSelection(): Selection {
    const { options, verifier } = this.selection.request;
    const { strategy, threads, memoryLimit } = options;
    return this.selection.revised({
      options: { strategy, threads, memoryLimit },
      synchronous: true,
      verifier: verifier?.forSync(),
      chunking: undefined,
      candidates: [...inThreadBackends(), ...registeredBackends()],
    });
  }
}

/** Wraps a run's `onProgress` to record whether it has thrown, since such an error must not cause a fallback. */
function trackingProgress(
  given: RunOptions | undefined,
  ofPlan: RunOptions,
): { options?: RunOptions; hasThrown: boolean } {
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

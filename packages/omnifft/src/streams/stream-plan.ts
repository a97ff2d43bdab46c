import { type Backend, FFTError } from '@omnifft/core';
import { asTooLarge } from '@omnifft/core/backend';
import { checkChoice, finishSync, hostArrayName, type Problem } from '@omnifft/core/internal';
import { addStreamKernels } from '@omnifft/js/internal';
import type { Storage } from '../arrays/types.js';
import { toPlan } from '../selection/auto-plan.js';
import { readOptions } from '../selection/options.js';
import { planProblem } from '../selection/plan-problem.js';
import { syncRequest } from '../selection/request.js';
import { warmUpRuns } from './warm-up.js';

/** The options that every stream takes. */
export interface StreamOptions {
  /** Default: 'f32', whatever the type of the kernel, the window or the blocks. */
  readonly precision?: 'f32' | 'f64';
  /** A synchronous backend's name or object. Default: 'auto'. */
  readonly backend?: string | Backend;
}

export const STREAM_KEYS = ['precision', 'backend'];

/** A stream runs its plans so often that 'auto' should choose by their speed, and ignore the time to make them. */
const RUNS_OF_A_STREAM = 1e6;

export interface Buffers<Input, Output = Input> {
  readonly input: Input;
  readonly output: Output;
}

/** A synchronous plan. It runs on its resident buffers, or on host arrays in their place. */
export interface StreamPlan<Input, Output = Input> {
  readonly backend: string;
  /** Each call allocates, so a stream keeps the result. */
  buffers(): Buffers<Input, Output>;
  runSync(input: unknown, output: unknown): void;
  dispose(): void;
}

/** Makes the plans of one stream, and frees them together. */
export class StreamPlans {
  readonly precision: 'f32' | 'f64';
  readonly storage: Storage;
  private readonly backend: StreamOptions['backend'];
  private readonly plans: StreamPlan<unknown>[] = [];
  private isDisposed = false;

  /** `owner` is the stream's name in error messages. */
  constructor(
    private readonly owner: string,
    { precision = 'f32', backend }: StreamOptions,
  ) {
    this.precision = checkChoice('precision', precision, ['f32', 'f64']);
    this.storage = hostArrayName({ kind: this.precision });
    this.backend = backend;
    addStreamKernels();
  }

  /** Makes the stream. If that fails, the caller has nothing to dispose of, so the plans made so far are freed. */
  build<Stream>(make: (plans: StreamPlans) => Stream): Stream {
    try {
      return make(this);
    } catch (error) {
      this.dispose();
      throw asTooLarge(error);
    }
  }

  /** Makes a plan and warms it up. `work` is about how many points one run reads or multiplies. */
  add<Input, Output = Input>(problem: Problem, work: number): StreamPlan<Input, Output> {
    const request = syncRequest(problem, readOptions({ backend: this.backend, resident: true }));
    const plan = toPlan(finishSync(planProblem(request, RUNS_OF_A_STREAM))) as unknown as StreamPlan<Input, Output>;
    this.plans.push(plan);
    const { input, output } = plan.buffers();
    for (let left = warmUpRuns(plan.backend, work); left > 0; left--) plan.runSync(input, output);
    return plan;
  }

  checkLive(): void {
    if (this.isDisposed) throw new FFTError('DISPOSED', `this ${this.owner} has been disposed; make a new one`);
  }

  dispose(): void {
    this.isDisposed = true;
    for (const plan of this.plans) plan.dispose();
  }
}

/** What all streams have in common: their plans, and the means to free them. */
export abstract class PlannedStream implements Disposable {
  constructor(protected readonly plans: StreamPlans) {}

  dispose(): void {
    this.plans.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}

import { platform } from '#platform';
import type { Thread } from './platform/platform.js';
import type { ForgetRequest, RunRequest, WorkerPlan, WorkerRequest } from './worker/protocol.js';

/** Why a worker is gone. */
export interface WorkerFailure {
  readonly cause: unknown;
  /** Whether the worker had ever answered a request. If not, it may be that workers cannot start here at all. */
  readonly hadWorked: boolean;
}

/** Called once for each request: with no argument when the request is done, or with the failure of its worker. */
type ReplyListener = (failure?: WorkerFailure) => void;

/** A worker, and a record of the plans that it has been sent. Its thread starts with its first request. */
class PooledWorker {
  isLost = false;
  private readonly planIds = new Set<number>();
  private readonly listeners: ReplyListener[] = [];
  private thread?: Thread;
  private hadWorked = false;

  run(request: RunRequest, plan: WorkerPlan, listener: ReplyListener): void {
    const isKnown = this.planIds.has(request.planId);
    this.planIds.add(request.planId);
    this.post(isKnown ? request : { ...request, plan }, listener);
  }

  knows(planId: number): boolean {
    return this.planIds.has(planId);
  }

  /** A worker that never had this plan may have had others in the same memory, so any worker is sent the ballast. */
  forget(request: ForgetRequest): void {
    if (!this.isLost && (this.planIds.delete(request.forgetPlanId) || request.ballastBytes > 0))
      this.post(request, () => {});
  }

  private post(request: WorkerRequest, listener: ReplyListener): void {
    this.listeners.push(listener);
    try {
      this.thread ??= platform.start({ answered: () => this.answer(), lost: (cause) => this.fail(cause) });
      this.thread.post(request);
    } catch (cause) {
      this.fail(cause);
    }
  }

  private answer(): void {
    this.hadWorked = true;
    this.listeners.shift()?.();
  }

  private fail(cause: unknown): void {
    if (this.isLost) return;
    this.isLost = true;
    this.thread?.stop();
    for (const listener of this.listeners.splice(0)) listener({ cause, hadWorked: this.hadWorked });
  }
}

const workers: PooledWorker[] = [];

/** The worker of this rank. The pool grows on demand, and a worker that has died is replaced here. */
export function workerAt(rank: number): PooledWorker {
  if (!workers[rank] || workers[rank].isLost) workers[rank] = new PooledWorker();
  return workers[rank];
}

/** Tells the workers to drop a disposed plan. */
export function forgetPlan(request: ForgetRequest): void {
  for (const worker of workers) worker.forget(request);
}

export function hasWorkers(): boolean {
  return workers.some(({ isLost }) => !isLost);
}

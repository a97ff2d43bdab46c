import { platform } from '#platform';
import type { Thread } from './platform/platform.js';
import type { ForgetRequest, RunRequest, WorkerPlan, WorkerRequest } from './worker/protocol.js';

/** How a worker failed. */
export interface Loss {
  readonly cause: unknown;
  /** It had answered a request before. */
  readonly hadWorked: boolean;
}

/** Called once for a request: when it is done, or when its worker is lost. */
type Listener = (loss?: Loss) => void;

/** A worker, with the plans that it has been given. It starts with its first request. */
class Member {
  isLost = false;
  private readonly plans = new Set<number>();
  private readonly listeners: Listener[] = [];
  private thread?: Thread;
  private hadWorked = false;

  run(request: RunRequest, plan: WorkerPlan, listener: Listener): void {
    const isKnown = this.plans.has(request.planId);
    this.plans.add(request.planId);
    this.post(isKnown ? request : { ...request, plan }, listener);
  }

  knows(planId: number): boolean {
    return this.plans.has(planId);
  }

  forget(request: ForgetRequest): void {
    if (!this.isLost && (this.plans.delete(request.forgetPlanId) || request.ballastBytes > 0))
      this.post(request, () => {});
  }

  private post(request: WorkerRequest, listener: Listener): void {
    this.listeners.push(listener);
    try {
      this.thread ??= platform.start({ answered: () => this.answer(), lost: (cause) => this.lose(cause) });
      this.thread.post(request);
    } catch (cause) {
      this.lose(cause);
    }
  }

  private answer(): void {
    this.hadWorked = true;
    this.listeners.shift()?.();
  }

  private lose(cause: unknown): void {
    if (this.isLost) return;
    this.isLost = true;
    this.thread?.stop();
    for (const listener of this.listeners.splice(0)) listener({ cause, hadWorked: this.hadWorked });
  }
}

const members: Member[] = [];

/** The pool grows to the most workers that a run has wanted, and replaces those that it has lost. */
export function memberAt(rank: number): Member {
  if (!members[rank] || members[rank].isLost) members[rank] = new Member();
  return members[rank];
}

export function tellAll(request: ForgetRequest): void {
  for (const member of members) member.forget(request);
}

export function hasWorkers(): boolean {
  return members.some(({ isLost }) => !isLost);
}

import { platform } from '#platform';
import type { Thread } from './platform/platform.js';
import type { Compiled, ForgetOrder, Order, RunOrder } from './worker.js';

/** How a worker failed. */
export interface Loss {
  readonly cause: unknown;
  /** It had answered an order before. */
  readonly hadWorked: boolean;
}

/** Called once for an order: when it is done, or when its worker is lost. */
type Listener = (loss?: Loss) => void;

/** A worker, with the plans that it has been given. It starts with its first order. */
class Member {
  isLost = false;
  private readonly plans = new Set<number>();
  private readonly listeners: Listener[] = [];
  private thread?: Thread;
  private hadWorked = false;

  run(order: RunOrder, compiled: Compiled, listener: Listener): void {
    const isKnown = this.plans.has(order.plan);
    this.plans.add(order.plan);
    this.post(isKnown ? order : { ...order, compiled }, listener);
  }

  knows(plan: number): boolean {
    return this.plans.has(plan);
  }

  forget(order: ForgetOrder): void {
    if (!this.isLost && (this.plans.delete(order.forget) || order.ballastBytes > 0)) this.post(order, () => {});
  }

  private post(order: Order, listener: Listener): void {
    this.listeners.push(listener);
    try {
      this.thread ??= platform.start({ answered: () => this.answer(), lost: (cause) => this.lose(cause) });
      this.thread.post(order);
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

export function tellAll(order: ForgetOrder): void {
  for (const member of members) member.forget(order);
}

export function hasWorkers(): boolean {
  return members.some(({ isLost }) => !isLost);
}

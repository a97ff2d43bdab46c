import type { HostArray } from '@omnifft/core';
import type { NDArray } from '../arrays/types.js';
import { codeOf } from '../selection/fallbacks.js';
import { type CacheKey, type Call, sameKey, sizeOf } from './call.js';
import { inputOf, type PlanInput, type PreparedCall, resultOf } from './prepared-call.js';

const MAX_PLANS = 64;
const MAX_BYTES = 2 ** 28;

/** A problem that has been called this often is likely to go on being called, and so repays a program of its own. */
export const MANY_CALLS = 64;

/** What the cache needs of a plan. */
interface FunctionPlan {
  runSync?(input: PlanInput): HostArray;
  dispose(): void;
}

export interface CacheEntry {
  readonly prepared: PreparedCall;
  /** Absent while it is being made. */
  readonly plan?: FunctionPlan;
  /** The calls that are waiting for the plan or running it. */
  readonly users: number;
  /** Its planning or its device failed, so the next call starts afresh. */
  isBroken: boolean;
}

/** Runs a call on an entry whose plan is made and synchronous. */
export function runAtOnce(entry: CacheEntry, call: Call, input = inputOf(entry.prepared, call)): NDArray {
  try {
    return resultOf(entry.prepared, call, (entry.plan as Required<FunctionPlan>).runSync(input));
  } catch (error) {
    if (codeOf(error) === 'DEVICE_LOST') entry.isBroken = true;
    throw error;
  }
}

/** Plans, the most recently used first. A scan of so few is cheaper than building a key for a Map. */
export class PlanCache<Entry extends CacheEntry> {
  private entries: Entry[] = [];

  find(key: CacheKey): Entry | undefined {
    const { entries } = this;
    const size = sizeOf(key);
    for (let position = 0; position < entries.length; position++) {
      const entry = entries[position];
      if (entry.prepared.size !== size || !sameKey(entry.prepared.key, key) || entry.isBroken) continue;
      for (let slot = position; slot > 0; slot--) entries[slot] = entries[slot - 1];
      entries[0] = entry;
      return entry;
    }
    return undefined;
  }

  /** The cache may be over its bounds until the next `trim`, which the caller makes once it has run the plan. */
  add(entry: Entry): void {
    this.entries.unshift(entry);
  }

  /**
   * Keeps the most recent plans that fit and disposes of the rest, sparing for now those in use.
   * A plan too large to keep thus displaces no other.
   */
  trim(): void {
    const kept: Entry[] = [];
    const evicted: Entry[] = [];
    let plans = 0;
    let bytes = 0;
    for (const entry of this.entries) {
      const fits = !entry.isBroken && plans < MAX_PLANS && bytes + entry.prepared.bytes <= MAX_BYTES;
      if (fits) {
        plans++;
        bytes += entry.prepared.bytes;
      }
      (fits || entry.users > 0 ? kept : evicted).push(entry);
    }
    this.entries = kept;
    for (const entry of evicted) entry.plan?.dispose();
  }
}

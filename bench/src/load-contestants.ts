import { type Contestant, type ContestantLoader, messageOf } from './contestant.js';
import type { ContestantRecord } from './results.js';

export interface LoadedContestants {
  /** Those that loaded, by name. */
  readonly contestants: ReadonlyMap<string, Contestant>;
  /** Every entrant, absent ones included. */
  readonly records: readonly ContestantRecord[];
  close(): Promise<void>;
}

export async function loadContestants(loaders: readonly ContestantLoader[]): Promise<LoadedContestants> {
  const contestants = new Map<string, Contestant>();
  const records: ContestantRecord[] = [];
  for (const { name, ours, remedy, load } of loaders) {
    try {
      const contestant = await load();
      contestants.set(name, contestant);
      records.push({ name, ours, available: true, version: contestant.version, description: contestant.description });
    } catch (error) {
      records.push({ name, ours, available: false, reason: messageOf(error), remedy });
    }
  }
  return {
    contestants,
    records,
    async close() {
      for (const contestant of contestants.values()) await contestant.close?.();
    },
  };
}

import { type Contestant, type ContestantLoader, messageOf } from './contestant.js';
import type { ContestantRecord } from './results.js';

export interface LoadedContestants {
  /** The contestants that loaded, by name. */
  readonly contestants: ReadonlyMap<string, Contestant>;
  /** A record of every contestant for the result file, including those that failed to load. */
  readonly records: readonly ContestantRecord[];
  close(): Promise<void>;
}

/** Loads each contestant. One that fails to load is recorded as absent, with the reason. */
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

import type { Backend } from '@omnifft/core';
import { checkKeys, invalid } from '@omnifft/core/internal';
import { onDemandBackends } from '../backends/all.js';
import { type BackendEntry, isBackendEntry, type PlanOptions, readOptions, type Wishes } from '../backends/options.js';

/** The options of asynchronous planning, checked. */
export interface TeamWishes extends Wishes {
  /** For a list of backends: each one, with its own options. */
  readonly team?: readonly Wishes[];
}

export function readTeamOptions(given: PlanOptions = {}): TeamWishes {
  if (!Array.isArray(given?.backend)) return readOptions(given, onDemandBackends());
  const { backend: list, ...shared } = given;
  if (list.length === 0) throw invalid('backend', 'a list of at least one backend', list);
  if (shared.device !== undefined) {
    throw invalid('device', "in its own entry of the list, as { backend: 'webgpu', device }", shared.device);
  }
  const team = Array.from(list, (item: string | Backend | BackendEntry, at) => {
    const entry = isBackendEntry(item) ? item : { backend: item };
    checkKeys(`backend[${at}]`, entry, ['backend', 'device', 'memoryLimit', 'threads']);
    const stated = Object.entries(entry).filter(([, value]) => value !== undefined);
    const wishes = readOptions({ ...shared, ...Object.fromEntries(stated) }, onDemandBackends());
    if (wishes.isAutomatic) throw invalid(`backend[${at}]`, "a backend's name or object", entry.backend);
    return wishes;
  });
  const candidates = team.flatMap((member) => member.candidates);
  return { isAutomatic: false, candidates, options: team[0].options, team };
}

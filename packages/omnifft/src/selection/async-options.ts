import type { Backend } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import { checkKeys } from '@omnifft/core/internal';
import { onDemandBackends } from './all-backends.js';
import { type BackendEntry, type CheckedOptions, isBackendEntry, type PlanOptions, readOptions } from './options.js';

/** Checks the options of asynchronous planning, which has more backends and takes a list of them. */
export function readAsyncOptions(given: PlanOptions = {}): CheckedOptions {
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
    const checked = readOptions({ ...shared, ...Object.fromEntries(stated) }, onDemandBackends());
    if (checked.isAutomatic) throw invalid(`backend[${at}]`, "a backend's name or object", entry.backend);
    return checked;
  });
  const candidates = team.flatMap((member) => member.candidates);
  return { isAutomatic: false, candidates, options: team[0].options, team };
}

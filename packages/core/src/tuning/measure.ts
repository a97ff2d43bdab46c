import type { Commission, Site } from '../plan/build.js';
import type { Steps } from '../plan/steps.js';
import { recall } from '../wisdom/store.js';
import { Tuner } from './tuner.js';

/** Tunes one backend's plan, unless there is wisdom for it. Gives notes for `explain()`. */
export function* measure(commission: Commission, site: Site, witness?: Site): Steps<readonly string[]> {
  const isKnown = recall(commission).some(
    ({ backend, device }) => backend === site.backend.name && device === site.device.description,
  );
  if (isKnown) return [];
  const { failures, notes } = yield* new Tuner(commission).tune([site], witness);
  if (failures.has(site)) throw failures.get(site);
  return notes;
}

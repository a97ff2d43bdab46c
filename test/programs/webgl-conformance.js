import { runConformance } from '@omnifft/conformance';
import { webgl } from '@omnifft/webgl';
import { watchedBackend } from './webgl-harness.js';

/** Runs every `every[group]`th case of a group from the `phase`th, and all of the groups that are not listed. */
export default async function main({ every = {}, phase = 0, maxLength, without } = {}) {
  const seen = {};
  const filter = ({ group }) => {
    seen[group] = (seen[group] ?? -1) + 1;
    return (seen[group] - phase) % (every[group] ?? 1) === 0;
  };
  const backend = without ? watchedBackend({ without }).backend : webgl;
  const { device, cases, totals } = await runConformance(backend, { filter, maxLength });
  return { device, passed: totals.passed, failures: cases.filter(({ passed }) => !passed) };
}

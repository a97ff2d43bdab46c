import type { BackendRecord, Results } from '../format.js';
import { counted, formatCount } from '../text.js';
import { distanceBetween, F32_EPSILON, outputClasses } from './agreement.js';
import { devicesOf, isOurs, type PlatformEntry, platformEntriesOf, runLabels } from './platforms.js';
import { workloadName } from './times.js';

export function totalsOf(backends: readonly BackendRecord[]): { passed: number; run: number; of: number } {
  const tallies = backends.flatMap(({ conformance }) => conformance.tallies);
  const total = (key: 'passed' | 'failed' | 'of'): number => tallies.reduce((sum, tally) => sum + tally[key], 0);
  return { passed: total('passed'), run: total('passed') + total('failed'), of: total('of') };
}

/** omnifft's failed conformance cases and wrong or failed benchmarks on a platform. A peer's faults are left out. */
export function faultsAt(entry: PlatformEntry): string[] {
  const { platform } = entry;
  const cases = devicesOf([entry]).flatMap(({ name, backend }) =>
    backend.conformance.failures.map(
      (failure) => `${name}: ${failure.precision} ${failure.name}, ${failure.strategy} strategy: ${failure.message}`,
    ),
  );
  const timed = [...platform.speed, ...platform.strategies, ...platform.optimisations].flatMap((benchmark) =>
    benchmark.measurements
      .filter(({ status }) => status === 'wrong' || status === 'failed')
      .filter(({ contestant }) => !platform.speed.includes(benchmark) || isOurs(platform, contestant))
      .map(({ contestant, reason }) => `${entry.name}, ${contestant}: ${workloadName(benchmark)}: ${reason}`),
  );
  return [...cases, ...timed];
}

/**
 * The platforms that have no results, with the reasons: those that crashed or hung if `failed`, and otherwise the
 * absent ones.
 */
export function missingOf(results: Results, failed: boolean): string[] {
  const labels = runLabels(results);
  return results.runs.flatMap((run, at) =>
    run.missing
      .filter((each) => each.failed === failed)
      .map(({ name, reason }) => `${labels.length > 1 ? `${labels[at]}: ` : ''}${name}: ${reason}`),
  );
}

export function faultsOf(results: Results): string[] {
  return [...missingOf(results, true), ...platformEntriesOf(results).flatMap(faultsAt)];
}

/** Summarises the report in a few sentences. They quote no text from the file, so they need no escaping. */
export function findingsOf(results: Results): string[] {
  const entries = platformEntriesOf(results);
  if (entries.length === 0) return ['No platform was measured.'];
  const backends = entries.flatMap(({ platform }) => platform.backends);
  const { passed, run, of } = totalsOf(backends);
  const classes = outputClasses(entries);
  const widest = Math.max(0, ...classes.flatMap((a) => classes.map((b) => distanceBetween(a.outputs, b.outputs))));
  const having = (processor: string): number =>
    entries.filter(({ platform }) => platform.processor === processor).length;
  const faults = faultsOf(results).length;
  return [
    `${formatCount(passed)} of ${counted(run, 'conformance case')} passed, on ${counted(backends.length, 'device')} of ${counted(entries.length, 'platform')}.`,
    run < of && `They are a sample of the ${formatCount(of)} that the full suite has for these devices.`,
    faults > 0 && `There ${faults === 1 ? 'is' : 'are'} ${counted(faults, 'fault')}, listed below.`,
    backends.length > 1 &&
      (Number.isFinite(widest)
        ? `Given the same f32 input, no two devices differ by more than ${(Math.ceil((100 * widest) / F32_EPSILON) / 100).toFixed(2)} ε.`
        : 'Some outputs could not be compared.'),
    having('software') > 0 &&
      `On ${counted(having('software'), 'platform')} the GPU is a software driver, whose timings say nothing about hardware.`,
    having('gpu') === 0 && 'No GPU known to be hardware was measured.',
  ].filter((sentence) => typeof sentence === 'string');
}

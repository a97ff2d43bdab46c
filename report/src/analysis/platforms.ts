import { API_NAMES, type Platform, type Results, type Run } from '../format.js';

/** A platform of one run, under the name that it has everywhere in a report. */
export interface PlatformEntry {
  /** Unique in the report, and marked if the driver is software. */
  readonly name: string;
  readonly run: Run;
  readonly platform: Platform;
}

const MARKS = new Map([
  ['software', ' (software)'],
  ['unknown', ' (driver unknown)'],
]);

export const distinct = <Item>(items: Iterable<Item>): Item[] => [...new Set(items)];

/** Makes names unique, by adding ' #2', ' #3' and so on to repeats. */
function withUniqueNumbers(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let unique = name;
    for (let number = 2; taken.has(unique); number++) unique = `${name} #${number}`;
    taken.add(unique);
    return unique;
  });
}

/** A platform's name. It leaves out version numbers, so that it stays the same from one run to the next. */
export function platformName({ runtime, api, driver, processor }: Platform): string {
  const apiName = new Map(Object.entries(API_NAMES)).get(api) ?? api;
  return `${runtime.name} ${apiName}${driver ? ` on ${driver}` : ''}${MARKS.get(processor) ?? ''}`;
}

export function runLabels({ runs }: Results): string[] {
  return withUniqueNumbers(runs.map(({ label }) => label));
}

export function platformEntriesOf(results: Results): PlatformEntry[] {
  const labels = runLabels(results);
  const entries = results.runs.flatMap((run, at) =>
    run.platforms.map((platform) => ({
      run,
      platform,
      name: (labels.length > 1 ? `${labels[at]}: ` : '') + platformName(platform),
    })),
  );
  const names = withUniqueNumbers(entries.map(({ name }) => name));
  return entries.map((entry, at) => ({ ...entry, name: names[at] }));
}

/** Lists the devices. A device is one backend on one platform. */
export function devicesOf(entries: readonly PlatformEntry[]) {
  return entries.flatMap((entry) =>
    entry.platform.backends.map((backend) => ({
      entry,
      backend,
      name: backend.name === entry.platform.api ? entry.name : `${entry.name}, ${backend.name}`,
    })),
  );
}

export function isOurs({ contestants }: Platform, contestant: string): boolean {
  return contestants.some(({ name, ours }) => ours && name === contestant);
}

import { TOLERANCE } from '../check/reference.js';
import type { ContestantLoader } from '../contestant.js';
import type { FirstCallResults } from '../first-call/records.js';
import { firstCallMeasurements } from '../first-call/suites.js';
import { loadContestants } from '../load-contestants.js';
import { formatHeader } from '../report/header.js';
import { formatSuite } from '../report/suite.js';
import { FORMAT, type Results, type SuiteRecord, VERSION, workloadRecords } from '../results.js';
import { runSuite, type ScheduledSuite, schedule } from '../schedule.js';
import { workloadLabel } from '../workload.js';
import { describeEnvironment } from './environment.js';
import { helpText, type Options, parseOptions, UsageError } from './options.js';
import { prepareResultPath, writeResults } from './result-file.js';

export interface Terminal {
  print(text: string): void;
  /** Prints a line to standard error. */
  complain(line: string): void;
  /** Shows a status line, which the next call replaces. An empty string clears it. */
  progress(line: string): void;
}

/**
 * Runs `npm run bench`, and returns the exit code: 1 if omnifft was wrong or failed, or if nothing was timed, and 2 for
 * a mistake in the arguments.
 */
export async function runCommand(
  args: readonly string[],
  loaders: readonly ContestantLoader[],
  terminal: Terminal,
): Promise<number> {
  try {
    const names = loaders.map(({ name }) => name);
    const options = parseOptions(args, names);
    if (options.help) {
      terminal.print(helpText(names));
      return 0;
    }
    const scheduled = schedule(options.selection, loaders);
    if (scheduled.length + options.firstCallSuites.length === 0) {
      throw new UsageError('the filters leave nothing to run; see --help for the suites');
    }
    const startedAt = new Date().toISOString();
    const path = prepareResultPath(options.out, startedAt);

    const needed = loaders.filter((loader) => scheduled.some((suite) => suite.loaders.includes(loader)));
    const results = {
      ...(await measure(scheduled, needed, options, startedAt, terminal)),
      ...(await measureFirstCalls(options, terminal)),
    };
    writeResults(path, results);
    terminal.print(`\nWrote ${path}`);

    const fault = findFault(results);
    if (fault) terminal.complain(`bench: ${fault}`);
    return fault ? 1 : 0;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    terminal.complain(`bench: ${error.message}`);
    return 2;
  }
}

async function measure(
  scheduled: readonly ScheduledSuite[],
  loaders: readonly ContestantLoader[],
  { method }: Options,
  startedAt: string,
  terminal: Terminal,
): Promise<Results> {
  const environment = await describeEnvironment();
  const loaded = await loadContestants(loaders);
  try {
    const suites: SuiteRecord[] = [];
    const results: Results = {
      format: FORMAT,
      version: VERSION,
      startedAt,
      ...environment,
      method: { ...method, tolerance: TOLERANCE },
      contestants: loaded.records,
      suites,
    };
    terminal.print(formatHeader(results));
    const total = scheduled.flatMap(({ benchmarks }) => benchmarks).length;
    let started = 0;
    for (const next of scheduled) {
      const suite = await runSuite(next, loaded.contestants, method, ({ workload }) =>
        terminal.progress(`${++started}/${total} ${next.suite.name}: ${workloadLabel(workload)}`),
      );
      terminal.progress('');
      suites.push(suite);
      if (suite.heats.length > 0) terminal.print(`\n${formatSuite(suite, loaded.records)}`);
    }
    return results;
  } finally {
    await loaded.close();
  }
}

async function measureFirstCalls(options: Options, terminal: Terminal): Promise<FirstCallResults> {
  const all: FirstCallResults = {};
  for (const { name, title, run } of options.firstCallSuites) {
    const { results, text } = await run(options, (label) => terminal.progress(`${name}: ${label}`));
    terminal.progress('');
    terminal.print(`\n== ${name}: ${title}\n\n${text}`);
    Object.assign(all, results);
  }
  return all;
}

function findFault(results: Results): string | undefined {
  const { suites, contestants } = results;
  const ours = contestants.filter(({ ours }) => ours).map(({ name }) => name);
  const warm = suites
    .flatMap(({ heats }) => heats.flatMap(workloadRecords))
    .flatMap(({ measurements }) => measurements)
    .map(({ contestant, status }) => ({ ours: ours.includes(contestant), status }));
  const all = [...warm, ...firstCallMeasurements(results)];
  const faults = all.filter(({ ours, status }) => ours && (status === 'wrong' || status === 'failed'));
  if (faults.length > 0) return `omnifft was wrong or failed in ${faults.length} of the measurements above`;
  return all.some(({ status }) => status === 'ok') ? undefined : 'no contestant could be timed';
}

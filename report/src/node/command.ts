import os from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '@omnifft/bench';
import { compare, isTentative } from '../analysis/compare.js';
import { faultsOf, findingsOf, missingOf } from '../analysis/findings.js';
import { InputError, merge, type Results, resultsOf } from '../format.js';
import { prepareFolder, readResults, writeFiles, writeReport } from './files.js';
import type { Launcher } from './launcher.js';
import { comparisonText, printable } from './markdown.js';
import { measureMachine } from './measure.js';
import { serve } from './serve.js';
import { visitorSite } from './site.js';

const HELP = `npm run report -- [options]               Measure every platform that is present
  --quick, --full                         A minute or two, or everything, in hours. Default: about ten minutes
  --only a,b                              Of node, deno, bun, chromium, firefox; and of cpu, webgpu, webgl
  --label text                            The machine's name in a merged report
  --out folder                            New or empty. Default: a new one in report/results
npm run report -- merge file… [--out folder]   One report from result files, or their folders
npm run report -- compare before after         What changed, beyond noise
npm run page -- [--port n | --out folder]      Serve the visitor's page and the examples, or write them as static files`;

const OPTIONS = {
  quick: { type: 'boolean' },
  full: { type: 'boolean' },
  only: { type: 'string' },
  label: { type: 'string' },
  out: { type: 'string' },
  port: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
} as const;
const DEFAULT_PORT = '8173';

type Options = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values'];

/** What the command needs from the script that starts it: the platforms of this machine, and a terminal. */
export interface CommandEnvironment {
  withLaunchers<Result>(use: (launchers: readonly Launcher[]) => Promise<Result>): Promise<Result>;
  print(text: string): void;
  /** Prints a line to standard error. */
  complain(line: string): void;
  /** Shows a status line, which the next call replaces. An empty string clears it. */
  progress(line: string): void;
}

interface Command {
  readonly options: readonly string[];
  readonly files: readonly [least: number, most: number, wording: string];
  run(options: Options, files: string[], environment: CommandEnvironment): Promise<number>;
}

const COMMANDS = new Map<string, Command>([
  ['run', { options: ['quick', 'full', 'only', 'label', 'out'], files: [0, 0, 'no file'], run: runAll }],
  ['merge', { options: ['out'], files: [1, Infinity, 'at least one file'], run: mergeFiles }],
  ['compare', { options: [], files: [2, 2, 'two files'], run: compareFiles }],
  ['page', { options: ['port', 'out'], files: [0, 0, 'no file'], run: serveOrWritePage }],
]);

/**
 * Runs `npm run report`, and returns the exit code: 1 for a fault of omnifft's or a change for the worse, and 2 for a
 * bad argument or file.
 */
export async function runCommand(args: string[], environment: CommandEnvironment): Promise<number> {
  try {
    const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
    if (values.help) {
      environment.print(HELP);
      return 0;
    }
    const [name = 'run', ...files] = positionals;
    const command = COMMANDS.get(name);
    if (!command)
      throw new InputError(`unknown command '${name}'; the commands are ${[...COMMANDS.keys()].join(', ')}`);
    const unknownOption = Object.keys(values).find((option) => !command.options.includes(option));
    if (unknownOption) throw new InputError(`${name} has no option --${unknownOption}; see --help`);
    const [least, most, wording] = command.files;
    if (files.length < least || files.length > most)
      throw new InputError(`${name} takes ${wording}; received ${files.length}`);
    return await command.run(values, files, environment);
  } catch (error) {
    if (!(error instanceof InputError || (error as { code?: string }).code?.startsWith?.('ERR_PARSE_ARGS')))
      throw error;
    environment.complain(`report: ${printable(messageOf(error))}`);
    return 2;
  }
}

/**
 * Applies `--only`, whose words name runtimes and APIs. If no runtime is named, all are kept, and likewise for APIs.
 */
function select(launchers: readonly Launcher[], only: string | undefined): readonly Launcher[] {
  const words = only?.toLowerCase().split(',') ?? [];
  const kinds = [launchers.map(({ runtime }) => runtime.toLowerCase()), launchers.map(({ api }): string => api)];
  const unknown = words.find((word) => !kinds.flat().includes(word));
  if (unknown !== undefined)
    throw new InputError(`--only takes some of ${[...new Set(kinds.flat())].join(', ')}; received '${unknown}'`);
  return launchers.filter((_, at) =>
    kinds.every((names) => words.includes(names[at]) || !words.some((word) => names.includes(word))),
  );
}

async function runAll(
  { quick, full, only, label, out }: Options,
  _: string[],
  environment: CommandEnvironment,
): Promise<number> {
  if (quick && full) throw new InputError('--quick and --full exclude each other');
  const { folder, run } = await environment.withLaunchers(async (all) => {
    const launchers = select(all, only);
    const folder = prepareFolder(out);
    const scope = quick ? 'quick' : full ? 'full' : 'standard';
    const run = await measureMachine(launchers, scope, label ?? `${os.type()} ${os.arch()}`, (share, task) =>
      environment.progress(`${Math.floor(100 * share)}% ${task}`),
    );
    return { folder, run };
  });
  environment.progress('');
  const results = resultsOf([run]);
  await publish(folder, results, environment);
  return faultsOf(results).length > 0 || run.platforms.length === 0 ? 1 : 0;
}

async function publish(folder: string, results: Results, { print, complain }: CommandEnvironment): Promise<void> {
  await writeReport(folder, results);
  for (const line of missingOf(results, false)) print(`Absent: ${printable(line)}`);
  print(findingsOf(results).join('\n'));
  for (const line of faultsOf(results)) complain(`Fault: ${printable(line)}`);
  print(`Wrote ${join(folder, 'index.html')}, with summary.md and results.json beside it`);
}

async function mergeFiles({ out }: Options, files: string[], environment: CommandEnvironment): Promise<number> {
  const results = merge(files.map(readResults));
  await publish(prepareFolder(out), results, environment);
  return 0;
}

async function compareFiles(_: Options, [before, after]: string[], { print }: CommandEnvironment): Promise<number> {
  const comparison = compare(readResults(before), readResults(after));
  const { changes, newFaults } = comparison;
  if (changes.length === 0 && newFaults.length === 0) {
    throw new InputError(
      `${before} and ${after} have no timing of the same platform and workload; merged files are matched by label`,
    );
  }
  print(comparisonText(comparison));
  return newFaults.length > 0 || changes.some((change) => change.isClear && change.ratio < 1 && !isTentative(change))
    ? 1
    : 0;
}

async function serveOrWritePage({ port, out }: Options, _: string[], { print }: CommandEnvironment): Promise<number> {
  if (out !== undefined) {
    if (port !== undefined) throw new InputError('--port and --out exclude each other');
    const folder = prepareFolder(out);
    writeFiles(folder, await visitorSite());
    print(`Wrote the site to ${folder}`);
    return 0;
  }
  const chosen = port ?? DEFAULT_PORT;
  if (!/^\d+$/.test(chosen) || Number(chosen) > 65535)
    throw new InputError(`--port takes a number up to 65535; received '${chosen}'`);
  const { url } = await serve(await visitorSite(), Number(chosen)).catch((error) => {
    throw new InputError(`cannot serve on port ${chosen} (${messageOf(error)}); give another --port`);
  });
  print(`Serving ${url} until you press Ctrl+C`);
  return 0;
}

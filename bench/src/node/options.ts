import { parseArgs } from 'node:util';
import { DEFAULT_EVERY } from '../auto-suites.js';
import { messageOf } from '../contestant.js';
import { FIRST_CALL_SUITES, type FirstCallSuite } from '../first-call/suites.js';
import type { Method } from '../results.js';
import type { Selection } from '../schedule.js';
import type { Size } from '../sizes.js';
import { SUITES } from '../suites.js';
import { FULL_METHOD, QUICK_METHOD } from '../timing.js';
import { type Kind, type Precision, product } from '../workload.js';

/** A mistake of the user's, shown as one line. */
export class UsageError extends Error {}

export interface Options {
  readonly help: boolean;
  readonly selection: Selection;
  readonly firstCallSuites: readonly FirstCallSuite[];
  readonly method: Method;
  readonly quick: boolean;
  readonly out?: string;
}

const PRECISIONS: readonly Precision[] = ['f32', 'f64', 'f16', 'f16x2', 'f32x2'];
const KINDS: readonly Kind[] = ['fft', 'rfft'];
const QUICK_MAX_POINTS = 2 ** 16;
/** The most points in a workload. The check holds several f64 copies of the data, a gigabyte each at this size. */
const LARGEST_WORKLOAD = 2 ** 26;

const FLAGS = {
  suites: { type: 'string', multiple: true },
  contestants: { type: 'string', multiple: true },
  precision: { type: 'string', multiple: true },
  shapes: { type: 'string', multiple: true },
  kind: { type: 'string' },
  batch: { type: 'string' },
  'max-points': { type: 'string' },
  every: { type: 'string' },
  rounds: { type: 'string' },
  quick: { type: 'boolean' },
  out: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
} as const;

type Flags = ReturnType<typeof parseArgs<{ options: typeof FLAGS }>>['values'];

/** The flags that choose workloads or contestants, both of which are fixed in the first-call suites. */
const FILTERS = ['contestants', 'precision', 'shapes', 'max-points'] as const;

export function helpText(contestants: readonly string[]): string {
  return `Usage: npm run bench -- [options]

  --suites a,b        suites to run (default: all)
  --contestants a,b   any of ${contestants.join(', ')} (default: each suite's own)
  --precision p       ${PRECISIONS.join(', ')}
  --shapes s,t        sizes such as 960,64x64,2^20; with --suites, in place of their own
  --kind k            for --shapes with no suite: ${KINDS.join(' or ')} (default: fft)
  --batch n           for --shapes: transforms in each run (default: 1)
  --max-points n      leave out larger workloads
  --every n           for the auto suites: one in n of the other suites' workloads (default: ${DEFAULT_EVERY})
  --rounds n          samples of each contestant (default: ${FULL_METHOD.rounds})
  --quick             ${QUICK_METHOD.rounds} short rounds, and suites' sizes only up to ${QUICK_MAX_POINTS} points
  --out file          a new file for the JSON (default: in bench/results/)
  -h, --help          show this text

Suites:
${SUITES.map(({ name, title, precisions }) => `  ${name.padEnd(13)} ${title} (${precisions.join(', ')})`).join('\n')}
${FIRST_CALL_SUITES.map(({ name, title }) => `  ${name.padEnd(13)} ${title}`).join('\n')}`;
}

export function parseOptions(args: readonly string[], contestants: readonly string[]): Options {
  const flags = parseFlags(args);
  if (flags.batch !== undefined && !flags.shapes) throw new UsageError('--batch needs --shapes');
  if (flags.kind !== undefined && (!flags.shapes || flags.suites)) {
    throw new UsageError('--kind needs --shapes and no --suites, since each suite has its own kind');
  }
  const batch = optionalCount('--batch', flags.batch) ?? 1;
  const sizes = flags.shapes && splitList(flags.shapes).map((text) => parseSize(text, batch));
  const method = flags.quick ? QUICK_METHOD : FULL_METHOD;
  const quickLimit = flags.quick && !sizes ? QUICK_MAX_POINTS : undefined;
  const suiteNames = [...SUITES, ...FIRST_CALL_SUITES].map(({ name }) => name);
  const suites = choices('--suites', flags.suites, suiteNames);
  return {
    help: flags.help ?? false,
    selection: {
      suites,
      contestants: choices('--contestants', flags.contestants, contestants),
      precisions: choices('--precision', flags.precision, PRECISIONS),
      sizes,
      kind: flags.kind === undefined ? undefined : choice('--kind', flags.kind, KINDS),
      maxPoints: optionalCount('--max-points', flags['max-points']) ?? quickLimit,
      every: optionalCount('--every', flags.every),
    },
    firstCallSuites: selectFirstCallSuites(suites, flags),
    quick: flags.quick ?? false,
    method: { ...method, rounds: optionalCount('--rounds', flags.rounds) ?? method.rounds },
    out: flags.out,
  };
}

function selectFirstCallSuites(names: readonly string[] | undefined, flags: Flags): readonly FirstCallSuite[] {
  const filter = FILTERS.find((flag) => flags[flag] !== undefined);
  if (!names) return filter ? [] : FIRST_CALL_SUITES;
  const named = FIRST_CALL_SUITES.filter(({ name }) => names.includes(name));
  if (filter && named.length > 0) {
    throw new UsageError(`--${filter} does not apply to ${named[0].name}, whose work and contestants are fixed`);
  }
  return named;
}

function parseFlags(args: readonly string[]): Flags {
  try {
    return parseArgs({ args: [...args], options: FLAGS }).values;
  } catch (error) {
    throw new UsageError(`${messageOf(error).replace(/\.$/, '')}; see --help`);
  }
}

function splitList(values: readonly string[]): string[] {
  return [...new Set(values.flatMap((value) => value.split(',')).map((value) => value.trim()))];
}

function choice<Choice extends string>(flag: string, text: string, allowed: readonly Choice[]): Choice {
  const found = allowed.find((candidate) => candidate === text);
  if (!found) throw new UsageError(`${flag} got '${text}'; choose from ${allowed.join(', ')}`);
  return found;
}

function choices<Choice extends string>(
  flag: string,
  values: readonly string[] | undefined,
  allowed: readonly Choice[],
): Choice[] | undefined {
  return values && splitList(values).map((text) => choice(flag, text, allowed));
}

/** A positive integer, written out or as a power such as 2^20. */
function parseCount(text: string): number | undefined {
  const match = /^(\d+)(?:\^(\d+))?$/.exec(text);
  const count = match ? Number(match[1]) ** Number(match[2] ?? 1) : 0;
  return count > 0 && Number.isSafeInteger(count) ? count : undefined;
}

function optionalCount(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const count = parseCount(text);
  if (!count) throw new UsageError(`${flag} got '${text}'; give a positive integer`);
  return count;
}

function parseSize(text: string, batch: number): Size {
  const shape = text.split('x').map((length) => {
    const count = parseCount(length);
    if (!count) throw new UsageError(`--shapes got '${text}'; give positive lengths such as 960, 64x64 or 2^20`);
    return count;
  });
  const points = product(shape) * batch;
  if (points > LARGEST_WORKLOAD) {
    throw new UsageError(`--shapes got '${text}', ${points} points in all; the most is ${LARGEST_WORKLOAD}`);
  }
  return { shape, batch };
}

import { checkChoice, checkInteger, checkKeys, invalid, show } from '../../support/checks.js';
import { messageOf } from '../../support/errors.js';
import { hostName } from '../../support/host.js';
import type { Knobs } from './knobs.js';
import { MOST_ENTRIES, remember } from './remember.js';
import { sharedWisdom, type WisdomEntry } from './store.js';

const FORMAT = 'omnifft-wisdom';
const VERSION = 1;
/** Core's own version. Another release makes other code from the same knobs, so its timings are stale. */
export const GENERATOR = '0.1.0';

const LONGEST_TEXT = 4096;
const MOST_RIVALS = 64;

export interface WisdomReport {
  readonly imported: number;
  /** `entry` is the position in the file's list, and is absent where the whole file was skipped. */
  readonly skipped: readonly { readonly entry?: number; readonly reason: string }[];
}

/** All that was measured or imported, as JSON text. */
export function exportWisdom(): string {
  const entries = sharedWisdom.remembered.map(({ entry }) => ({ generator: GENERATOR, host: hostName(), ...entry }));
  return JSON.stringify({ format: FORMAT, version: VERSION, entries }, null, 2);
}

/** Adds what `exportWisdom` gave, as text or parsed. Whatever is foreign, stale or damaged is skipped and reported. */
export function importWisdom(wisdom: string | object): WisdomReport {
  const isParsed = typeof wisdom === 'object' && wisdom !== null && !ArrayBuffer.isView(wisdom);
  if (typeof wisdom !== 'string' && !isParsed)
    throw invalid('wisdom', 'the text from exportWisdom(), or its parsed JSON', wisdom);
  let listed: readonly unknown[];
  try {
    listed = entriesOf(isParsed ? wisdom : JSON.parse(wisdom as string));
  } catch (error) {
    return { imported: 0, skipped: [{ reason: messageOf(error) }] };
  }
  const skipped: { entry: number; reason: string }[] = [];
  let imported = 0;
  for (const [entry, value] of listed.entries()) {
    try {
      if (imported === MOST_ENTRIES) throw new Error(`no more than ${MOST_ENTRIES} entries are kept`);
      remember(sharedWisdom, checkEntry(value));
      imported++;
    } catch (error) {
      skipped.push({ entry, reason: messageOf(error) });
    }
  }
  return { imported, skipped };
}

type Fields = Readonly<Record<string, unknown>>;

function entriesOf(file: unknown): readonly unknown[] {
  const { format, version, entries } = (file ?? {}) as Fields;
  if (format !== FORMAT) throw invalid('format', show(FORMAT), format);
  if (version !== VERSION) throw invalid('version', `${VERSION}`, version);
  if (!Array.isArray(entries)) throw invalid('entries', 'a list', entries);
  return entries;
}

/** Checks one entry of a file, and gives a copy that the caller's later changes cannot reach. */
function checkEntry(value: unknown): WisdomEntry {
  if (typeof value !== 'object' || value === null) throw invalid('an entry', 'an object', value);
  const { generator, host, problem, backend, device, knobs, seconds, rivals } = value as Fields;
  if (checkText('generator', generator) !== GENERATOR) {
    throw new Error(`stale: it was measured with generator ${show(generator)}, and this is ${show(GENERATOR)}`);
  }
  if (checkText('host', host) !== hostName()) {
    throw new Error(`foreign: it was measured on '${host}', and this is '${hostName()}'`);
  }
  if (!Array.isArray(rivals) || rivals.length > MOST_RIVALS) throw invalid('rivals', 'a short list of names', rivals);
  return {
    problem: checkText('problem', problem),
    backend: checkText('backend', backend),
    device: checkText('device', device),
    knobs: checkKnobs(knobs),
    seconds: checkPositive('seconds', seconds),
    rivals: Array.from(rivals, (rival) => checkText('a rival', rival)),
  };
}

/** These check only each knob's type. Whether a device offers the value is checked when a plan is made on it. */
const KNOB_CHECKS: Record<keyof Knobs, (name: string, value: unknown) => unknown> = {
  threads: (name, value) => checkInteger(name, value, 1),
  strategy: checkText,
  radix: (name, value) => checkInteger(name, value, 2),
  radixOrder: (name, value) => checkChoice(name, value, ['rising', 'falling']),
  tileScale: checkPositive,
  workgroupSize: (name, value) => checkInteger(name, value, 1),
};

function checkKnobs(knobs: unknown): Knobs {
  checkKeys('knobs', knobs, Object.keys(KNOB_CHECKS));
  const given = Object.entries(knobs as Fields);
  return Object.fromEntries(given.map(([name, value]) => [name, KNOB_CHECKS[name as keyof Knobs](name, value)]));
}

function checkText(name: string, value: unknown): string {
  if (typeof value === 'string' && value.length <= LONGEST_TEXT) return value;
  throw invalid(name, `text of at most ${LONGEST_TEXT} characters`, value);
}

function checkPositive(name: string, value: unknown): number {
  if (Number.isFinite(value) && (value as number) > 0) return value as number;
  throw invalid(name, 'a positive number', value);
}

import { readFileSync, statSync } from 'node:fs';
import { exportWisdom, forgetWisdom, importWisdom } from 'omnifft';
import { onFile, refusal } from './failure.js';
import { checkOutput, writeOutput } from './output.js';
import type { Terminal } from './terminal.js';
import { counted } from './text.js';

interface Entry {
  readonly problem: string;
  readonly backend: string;
  readonly device: string;
  readonly knobs: object;
  /** The measured time of one run. */
  readonly seconds: number;
}

interface Wisdom {
  readonly entries: readonly Entry[];
}

/**
 * No wisdom file is nearly this large. The limit keeps a large file that was named by mistake from being read into
 * memory.
 */
const MAX_FILE_BYTES = 2 ** 26;

/** What this process has measured or imported. */
export const currentWisdom = (): Wisdom => JSON.parse(exportWisdom());

/** Imports the `--wisdom` file, if one was given, and warns of entries that cannot be used. */
export function loadWisdom(path: string | undefined, terminal: Terminal): void {
  if (path === undefined) return;
  const { skipped } = readWisdom(path);
  if (skipped.length === 0) return;
  terminal.warn(`skipped ${counted(skipped.length, 'entry', 'entries')} of ${path} (${skipped[0].reason})`);
}

/** Refuses a file that `addWisdom` would refuse, so that tuning fails before it has measured anything. */
export function checkWisdomOutput(path: string): void {
  checkOutput(path, true);
  if (hasContents(path)) readWisdom(path);
}

const hasContents = (path: string): boolean => Boolean(statSync(path, { throwIfNoEntry: false })?.size);

/** Imports a file, and gives the entries that this machine cannot use. */
function readWisdom(path: string): { skipped: { entry: Entry; reason: string }[] } {
  const fault = (reason: string): Error => refusal(`${path} is not wisdom that \`omnifft tune\` wrote: ${reason}`);
  const text = onFile('read', path, () => {
    const stats = statSync(path);
    if (!stats.isFile()) throw refusal(`${path} is not a regular file`);
    if (stats.size > MAX_FILE_BYTES) throw fault('it is far too large');
    return decode(readFileSync(path));
  });
  let wisdom: Wisdom;
  try {
    wisdom = Object(JSON.parse(text));
  } catch {
    throw fault('it is truncated, or is not JSON');
  }
  const skipped = importWisdom(wisdom).skipped.map(({ entry, reason }) => {
    if (entry === undefined) throw fault(reason);
    return { entry: wisdom.entries[entry], reason };
  });
  return { skipped };
}

/**
 * Merges new measurements into a wisdom file. A measurement replaces an older entry for the same problem and device.
 * All other entries are kept, including those of other machines and versions.
 */
export function addWisdom(path: string, measured: Wisdom): void {
  forgetWisdom();
  const others = hasContents(path) ? readWisdom(path).skipped.map(({ entry }) => entry) : [];
  importWisdom(measured);
  const merged = currentWisdom();
  writeOutput(path, `${JSON.stringify({ ...merged, entries: [...others, ...merged.entries] }, null, 2)}\n`, true);
}

/** Decodes text by its byte-order mark, since editors and the shell on Windows add one and may write UTF-16. */
function decode(bytes: Uint8Array): string {
  const encoding = { 255: 'utf-16le', 254: 'utf-16be' }[bytes[0]] ?? 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

import { formatNumber, formatSeconds } from '@omnifft/bench';
import { type Comparison, isTentative } from '../analysis/compare.js';
import { faultsOf, findingsOf, missingOf, totalsOf } from '../analysis/findings.js';
import { devicesOf, distinct, platformEntriesOf } from '../analysis/platforms.js';
import { LIBRARY, platformSets, scoreOf, withoutPeers } from '../analysis/portability.js';
import { rateOf, timingsOf } from '../analysis/times.js';
import type { Results } from '../format.js';
import { counted, formatCount, formatShare, formatSmall } from '../text.js';

const LISTED = 20;

/** Puts text on one line, and removes the control characters that a terminal would act on. */
export const printable = (text: string): string => text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ').trim();

/**
 * Escapes text from a result file, so that Markdown cannot read it as a tag, link, emphasis, table cell or block, nor
 * GitHub as a mention, an emoji or a formula.
 */
function escaped(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>|&#~$@!]|:(?=\S)|(?<=www)\.|^[-+=]|(?<=^\d+)[.)](?= |$)/gi, '\\$&');
}

function table(headings: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const lines = [headings, ...rows].map((cells) => `| ${cells.map(escaped).join(' | ')} |`);
  return rows.length === 0 ? [] : [lines.toSpliced(1, 0, `|${' --- |'.repeat(headings.length)}`).join('\n')];
}

function list(title: string, items: readonly string[]): string[] {
  const shown =
    items.length > LISTED ? [...items.slice(0, LISTED), `and ${formatCount(items.length - LISTED)} more`] : items;
  return items.length === 0 ? [] : [`## ${title}`, shown.map((item) => `- ${escaped(item)}`).join('\n')];
}

export function summaryOf(results: Results): string {
  const entries = platformEntriesOf(results);
  const devices = devicesOf(entries).map(({ name, entry, backend }) => {
    const { passed, run, of } = totalsOf([backend]);
    const rates = entry.platform.speed.flatMap((benchmark) => {
      const seconds = timingsOf(benchmark, backend.name)?.run.best;
      return seconds ? [rateOf(benchmark, seconds)] : [];
    });
    const speed = rates.length > 0 ? `${formatSmall(Math.min(...rates))} to ${formatSmall(Math.max(...rates))}` : '–';
    return [name, `${formatCount(passed)} of ${formatCount(run)}${run < of ? ' (sample)' : ''}`, speed];
  });
  const sets = platformSets(entries);
  const alone = distinct(sets.flatMap(withoutPeers)).map(({ name }) => name);
  const scores = sets.map((set) => {
    const { application, architectural } = scoreOf(set, LIBRARY);
    return [
      set.name,
      formatShare(application),
      formatShare(architectural),
      set.entries.map(({ name }) => name).join('; '),
    ];
  });
  const blocks = [
    '# omnifft portability report',
    findingsOf(results).join(' '),
    ...table(
      ['Machine', 'CPU', 'Date', 'Scope'],
      results.runs.map(({ label, machine, startedAt, scope }) => [
        label,
        machine.cpu ?? '',
        startedAt.slice(0, 10),
        scope,
      ]),
    ),
    ...list('Faults', faultsOf(results)),
    ...table(['Device', 'Conformance cases passed', 'GFLOP/s, complex f32'], devices),
    ...table(["Pennycook's score on", 'Application', 'Architectural', 'Platforms'], scores),
    ...list('Left out of application efficiency, since no peer ran there', alone),
    ...list('Absent', missingOf(results, false)),
  ];
  return `${blocks.join('\n\n')}\n`;
}

export function comparisonText({ changes, newFaults, newOutputs, onlyBefore, onlyAfter }: Comparison): string {
  const clear = changes.filter(({ isClear }) => isClear).sort((a, b) => a.ratio - b.ratio);
  const slower = clear.filter(({ ratio }) => ratio < 1).length;
  const noises = new Map(changes.map(({ entryName, noise }) => [entryName, `${Math.round(100 * (noise - 1))}%`]));
  return [
    `Of ${counted(changes.length, 'timing')}: ${slower} slower, ${clear.length - slower} faster, and ${changes.length - clear.length} within noise.`,
    ...(clear.some(isTentative)
      ? ['A quick run has too few samples to settle a change: confirm it with default runs.']
      : []),
    ...list('New faults', newFaults),
    ...table(
      ['Platform', 'Backend', 'Workload', 'Before', 'After', 'Change'],
      clear.map(({ entryName, backend, workload, before, after, ratio }) => [
        entryName,
        backend,
        workload,
        formatSeconds(before.best),
        formatSeconds(after.best),
        ratio < 1 ? `${formatNumber(1 / ratio)}× slower` : `${formatNumber(ratio)}× faster`,
      ]),
    ),
    ...table(['Platform', 'Least change that counts'], [...noises]),
    ...list('Outputs that changed in some bit', newOutputs),
    ...list('Only in the first file', onlyBefore),
    ...list('Only in the second file', onlyAfter),
  ].join('\n\n');
}

import { faultsOf, findingsOf, missingOf } from '../analysis/findings.js';
import { devicesOf, distinct, type PlatformEntry, platformEntriesOf, runLabels } from '../analysis/platforms.js';
import type { Results } from '../format.js';
import { counted } from '../text.js';
import { agreementFigure, conformanceFigure, errorFigure } from './correctness.js';
import { bullets, type Content, collapsible, element, paragraph, section } from './dom.js';
import { portabilityFigures } from './portability.js';
import { phaseFigure, rateFigure, rooflineFigure } from './speed.js';
import { optimisationFigure, strategyFigure } from './study.js';
import { table } from './table.js';

const FAULTS_SHOWN = 100;

function machinesTable(results: Results): HTMLElement {
  const labels = runLabels(results);
  const rows = results.runs.map(({ machine: { cpu, cores, os }, startedAt, scope, source }, at) => ({
    heading: labels[at],
    cells: [
      [cpu, cores && counted(cores, 'core'), os].filter(Boolean).join(', '),
      `${startedAt.slice(0, 16).replace('T', ' ')} UTC`,
      scope,
      source ? source.commit.slice(0, 8) + (source.modified ? ', modified' : '') : '–',
    ],
  }));
  return table('Machine', ['Processor', 'Started', 'Scope', 'Commit'], rows, { style: 'prose' });
}

function details(results: Results, entries: readonly PlatformEntry[]): Content[] {
  const devices = devicesOf(entries).map(({ name, entry, backend }) => ({
    heading: name,
    cells: [entry.platform.runtime.version, backend.device],
  }));
  const contestants = entries.flatMap(({ name: entryName, platform }) =>
    platform.contestants.map((contestant) => ({ ...contestant, entryName })),
  );
  const peers = distinct(
    contestants
      .filter(({ ours, available }) => !ours && available)
      .map(({ name, version }) => `${name} ${version ?? ''}`),
  );
  const absent = [
    ...missingOf(results, false),
    ...contestants
      .filter(({ available }) => !available)
      .map(({ entryName, name, reason }) => `${entryName}, ${name}: ${reason}`),
  ];
  const untimed = entries.flatMap(({ name, platform }) =>
    platform.speed.flatMap(({ measurements }) =>
      measurements
        .filter(({ status }) => status !== 'ok')
        .map(({ contestant, status, reason }) => `${name}, ${contestant}: ${status}, ${reason}`),
    ),
  );
  return [
    devices.length > 0 &&
      collapsible(
        `Devices and drivers (${devices.length})`,
        table('Device', ['Runtime version', 'As it describes itself'], devices, { style: 'prose' }),
      ),
    ...Object.entries({ Peers: peers, Absent: absent, 'Not timed': distinct(untimed) }).map(
      ([title, items]) => items.length > 0 && collapsible(`${title} (${items.length})`, bullets(items)),
    ),
  ];
}

/** The whole report, for the self-contained page and the visitor's alike. */
export function renderReport(results: Results): HTMLElement {
  const [entries, faults] = [platformEntriesOf(results), faultsOf(results)];
  const figures =
    entries.length === 0
      ? []
      : [
          section('Correctness', conformanceFigure(entries), errorFigure(entries), agreementFigure(entries)),
          section(
            'Speed',
            paragraph(
              'Every result is checked before and after it is timed. The contestants on a platform take turns, sample by sample, so they compare more closely with each other than with those of another panel.',
            ),
            rateFigure(entries),
            rooflineFigure(entries),
            phaseFigure(entries),
          ),
          section('Performance portability', ...portabilityFigures(entries)),
          section('Strategies and optimisations', strategyFigure(entries), optimisationFigure(entries)),
        ];
  return element(
    'article',
    '',
    element('p', 'abstract', findingsOf(results).join(' ')),
    faults.length > 0 &&
      element(
        'div',
        'faults',
        element('b', '', faults.length > FAULTS_SHOWN ? `The first ${FAULTS_SHOWN} faults` : 'Faults'),
        bullets(faults.slice(0, FAULTS_SHOWN)),
      ),
    section(
      'What was measured',
      paragraph(
        'A platform is one processor as one runtime reaches it, and a device is one of omnifft’s backends on a platform.',
      ),
      machinesTable(results),
      ...details(results, entries),
    ),
    ...figures,
  );
}

import { faultsOf, findingsOf, missingOf } from '../analysis/findings.js';
import { devicesOf, distinct, type Place, placesOf, runLabels } from '../analysis/places.js';
import type { Results } from '../format.js';
import { counted } from '../text.js';
import { agreementFigure, conformanceFigure, errorFigure } from './correctness.js';
import { bullets, type Content, element, folded, paragraph, section } from './dom.js';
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

function details(results: Results, places: readonly Place[]): Content[] {
  const devices = devicesOf(places).map(({ name, place, backend }) => ({
    heading: name,
    cells: [place.platform.runtime.version, backend.device],
  }));
  const contestants = places.flatMap(({ name: place, platform }) =>
    platform.contestants.map((contestant) => ({ ...contestant, place })),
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
      .map(({ place, name, reason }) => `${place}, ${name}: ${reason}`),
  ];
  const untimed = places.flatMap(({ name, platform }) =>
    platform.speed.flatMap(({ measurements }) =>
      measurements
        .filter(({ status }) => status !== 'ok')
        .map(({ contestant, status, reason }) => `${name}, ${contestant}: ${status}, ${reason}`),
    ),
  );
  return [
    devices.length > 0 &&
      folded(
        `Devices and drivers (${devices.length})`,
        table('Device', ['Runtime version', 'As it describes itself'], devices, { style: 'prose' }),
      ),
    ...Object.entries({ Peers: peers, Absent: absent, 'Not timed': distinct(untimed) }).map(
      ([title, items]) => items.length > 0 && folded(`${title} (${items.length})`, bullets(items)),
    ),
  ];
}

/** The whole report, for the self-contained page and the visitor's alike. */
export function renderReport(results: Results): HTMLElement {
  const [places, faults] = [placesOf(results), faultsOf(results)];
  const figures =
    places.length === 0
      ? []
      : [
          section('Correctness', conformanceFigure(places), errorFigure(places), agreementFigure(places)),
          section(
            'Speed',
            paragraph(
              'Every result is checked before and after it is timed. The contestants on a platform take turns, sample by sample, so they compare more closely with each other than with those of another panel.',
            ),
            rateFigure(places),
            rooflineFigure(places),
            phaseFigure(places),
          ),
          section('Performance portability', ...portabilityFigures(places)),
          section('Strategies and optimisations', strategyFigure(places), optimisationFigure(places)),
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
      ...details(results, places),
    ),
    ...figures,
  );
}

import type { PlatformEntry } from '../analysis/platforms.js';
import { applicationsOf, efficiencyOf, LIBRARY, platformSets, scoreOf, withoutPeers } from '../analysis/portability.js';
import { formatCount, formatShare } from '../text.js';
import { figure } from './dom.js';
import { colourScale } from './panels.js';
import { type Cell, table } from './table.js';

const shade = colourScale([0, 1], ['#f7fafc', '#74b3da']);

function shareCell(share: number): Cell {
  return share > 0
    ? { text: formatShare(share), colour: shade(share) }
    : { text: formatShare(share), className: 'faint' };
}

export function portabilityFigures(entries: readonly PlatformEntry[]): HTMLElement[] {
  const [sets, applications] = [platformSets(entries), applicationsOf(entries)];
  const kinds = ['application', 'architectural'] as const;
  const scores = applications.map((heading) => ({
    heading,
    cells: sets.map((set) => scoreOf(set, heading)).flatMap((score) => kinds.map((kind) => shareCell(score[kind]))),
  }));
  const namesOf = (list: readonly PlatformEntry[]): string => list.map(({ name }) => name).join('; ');
  const members = sets.map((set) => ({
    heading: set.name,
    cells: [
      namesOf(set.entries),
      namesOf(withoutPeers(set)) || 'none',
      set.lengths.map(formatCount).join('; ') || 'none in common',
    ],
  }));
  const [{ lengths }] = sets;
  const efficiencies = entries.map(({ name, platform }) => ({
    heading: name,
    cells: [
      ...applications.map((application) => shareCell(efficiencyOf(platform, application, lengths).application)),
      shareCell(efficiencyOf(platform, LIBRARY, lengths).architectural),
    ],
  }));
  return [
    figure(
      'Pennycook’s portability score',
      'The harmonic mean of efficiency over a set of platforms, and zero if the implementation does not run correctly on one of them. Application efficiency is against the fastest implementation on each platform, and architectural efficiency against its copy roofline, dispatch included. Each is a geometric mean over the lengths. Application efficiency leaves out the platforms and lengths on which no peer ran, since omnifft would be measured against itself there. The first row takes omnifft’s fastest backend at each length.',
      table(
        'Implementation',
        sets.flatMap(() => kinds),
        scores,
        { groups: sets.map(({ name }) => [name, kinds.length]) },
      ),
      table('Set', ['Its platforms', 'Left out of application efficiency', 'Lengths'], members, { style: 'prose' }),
    ),
    figure(
      'Efficiency on each platform',
      'The terms of those means, over the lengths that all platforms ran. A dash marks a platform on which no peer ran. The last column is omnifft’s architectural efficiency.',
      table('Platform', [...applications, 'architectural'], efficiencies, {
        groups: [
          ['Application efficiency', applications.length],
          ['', 1],
        ],
        style: 'matrix upright',
      }),
    ),
  ];
}

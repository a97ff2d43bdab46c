import {
  type Arithmetic,
  type Butterfly,
  type Leaf,
  type LogicalBuffer,
  lowerLeaf,
  type Tile,
} from '@omnifft/core/backend';
import { lowerAroundDft } from '@omnifft/core/ir';
import type { Limits } from '../limits.js';
import { chooseRegion, type Region, wordsFor } from './banks.js';
import { type Geometry, geometriesOf, turnsOf } from './geometry.js';
import { type Phase, phasesOf } from './phases.js';
import { type Network, networkFor } from './shuffles.js';
import type { Dispatch, Site, Step } from './steps.js';
import { ThreadCode, type Transfer, type Work } from './thread-code.js';

const BARRIER: Step = { op: 'barrier', inputs: [], outputs: [] };

/** A tile's use of workgroup memory: the lasting locals first, then the stretch that the passing ones share. */
interface Memory {
  readonly geometry: Geometry;
  readonly lasting: readonly LogicalBuffer[];
  /** There is room for one component of the passing locals only, so each exchange takes two rounds. */
  readonly byComponent: boolean;
  readonly words: number;
}

function wordsOf(locals: readonly LogicalBuffer[], geometry: Geometry, byComponent = false): number {
  return locals.reduce((total, local) => total + wordsFor(local, geometry) * (byComponent ? 1 : local.components), 0);
}

/** The most lines to a workgroup that its memory allows; undefined if not even one fits. */
export function fitTile(tile: Tile, limits: Limits): Memory | undefined {
  const leaves = tile.stages.filter((stage) => stage.kind !== 'tile');
  if (leaves.length < tile.stages.length) return undefined;
  const phases = phasesOf(leaves, tile.locals);
  const lasting = tile.locals.filter((local) => !phases.some(({ passing }) => passing.includes(local)));
  const options = geometriesOf(tile, leaves, limits).flatMap((geometry) =>
    [false, true].map((byComponent) => {
      const shared = Math.max(...phases.map(({ passing }) => wordsOf(passing, geometry, byComponent)));
      return { geometry, lasting, byComponent, words: wordsOf(lasting, geometry) + shared };
    }),
  );
  return options.find(({ words }) => words <= limits.sharedWords);
}

/** One dispatch for a tile that `fitTile` accepts. Values stay in registers but for the exchanges between phases. */
export function scheduleTile(
  tile: Tile,
  arithmetic: Arithmetic,
  limits: Limits,
  isProduct: (butterfly: Butterfly) => boolean,
): Dispatch {
  const memory = fitTile(tile, limits) as Memory;
  const { geometry, lasting } = memory;
  const leaves = tile.stages as readonly Leaf[];
  const phases = phasesOf(leaves, tile.locals);
  const turns = turnsOf(tile, leaves, geometry, limits);
  const code = new ThreadCode(tile.locals);
  const works = phases.map((phase) => {
    const work: Work = { takes: [], items: [] };
    for (const leaf of phase.leaves) {
      const codelet =
        leaf.kind === 'butterfly' && isProduct(leaf) ? lowerAroundDft(leaf, arithmetic) : lowerLeaf(leaf, arithmetic);
      for (const turn of turns[leaves.indexOf(leaf)]) code.append(codelet, turn, work);
    }
    return work;
  });

  const gives = works.map(({ items }) => items.filter((item) => 'component' in item));
  const takes = works.map((work) => work.takes);
  // Numbering the subgroups takes one word of memory.
  const mayShuffle = lasting.length === 0 && memory.words < limits.sharedWords;
  const networks = phases.map(({ passing }, at) =>
    mayShuffle && passing.length === 1 && isWhole(gives[at]) && isWhole(takes[at + 1])
      ? networkFor(sitesOf(gives[at]), sitesOf(takes[at + 1]), geometry, limits)
      : undefined,
  );
  const move = mover(memory, phases, gives.flat(), takes.flat(), limits);

  const steps: Step[] = [];
  let memoryInUse = false;
  for (const [at, { items }] of works.entries()) {
    const network = networks[at];
    const secondRound = ({ site, component }: Transfer): boolean =>
      memory.byComponent && component === 1 && !lasting.includes(site.access.buffer);
    if (memoryInUse && !network && gives[at].length > 0) steps.push(BARRIER);
    for (const item of items) {
      if (!('component' in item)) steps.push(item);
      else if (!network && !secondRound(item)) steps.push(move('put', item));
    }
    if (at === works.length - 1) break;
    if (network) {
      steps.push(...shuffle(network, gives[at], takes[at + 1], code));
      continue;
    }
    memoryInUse = true;
    steps.push(BARRIER, ...takes[at + 1].filter((take) => !secondRound(take)).map((take) => move('get', take)));
    const [puts, gets] = [gives[at].filter(secondRound), takes[at + 1].filter(secondRound)];
    if (gets.length > 0)
      steps.push(BARRIER, ...puts.map((put) => move('put', put)), BARRIER, ...gets.map((get) => move('get', get)));
  }

  const exchange = (at: number): string =>
    networks[at] ? 'shuffles' : memory.byComponent ? 'memory by component' : 'memory';
  const names = phases.map((phase) =>
    phase.leaves
      .map((leaf) =>
        leaf.kind === 'map' ? 'map' : `${leaf.dense || isProduct(leaf) ? 'matrix' : 'radix'} ${leaf.point.extent}`,
      )
      .join(' + '),
  );
  const outline = names.map((name, at) => (at === 0 ? name : `<${exchange(at - 1)}> ${name}`)).join(' ');
  return { geometry, sharedWords: memoryInUse ? memory.words : 0, steps, outline };
}

/** The transfers are of complete complex elements, real part first. */
function isWhole(transfers: readonly Transfer[]): boolean {
  return (
    transfers.length % 2 === 0 &&
    transfers.every(
      ({ component, site }, at) => component === at % 2 && site.access === transfers[at - component].site.access,
    )
  );
}

function sitesOf(transfers: readonly Transfer[]): Site[] {
  return transfers.filter(({ component }) => component === 0).map(({ site }) => site);
}

/** Makes the steps that put a transfer in workgroup memory and get it back. */
function mover(
  memory: Memory,
  phases: readonly Phase[],
  gives: readonly Transfer[],
  takes: readonly Transfer[],
  limits: Limits,
): (op: 'put' | 'get', transfer: Transfer) => Step {
  const { geometry, lasting, byComponent } = memory;
  const regions = new Map<LogicalBuffer, Region>();
  return (op, { site, component, value }) => {
    const local = site.access.buffer;
    const sitesIn = (transfers: readonly Transfer[]): Site[] =>
      transfers.map((each) => each.site).filter(({ access }) => access.buffer === local);
    const region = regions.get(local) ?? chooseRegion(local, sitesIn(gives), sitesIn(takes), geometry, limits);
    regions.set(local, region);

    const passing = phases.find((phase) => phase.passing.includes(local))?.passing;
    const start = passing
      ? wordsOf(lasting, geometry) + wordsOf(passing.slice(0, passing.indexOf(local)), geometry, byComponent)
      : wordsOf(lasting.slice(0, lasting.indexOf(local)), geometry);
    const base = start + (passing && byComponent ? 0 : component * wordsFor(local, geometry));
    return { op, site, region, base, inputs: op === 'put' ? [value] : [], outputs: op === 'get' ? [value] : [] };
  };
}

function shuffle(
  { swaps, sources }: Network,
  gives: readonly Transfer[],
  takes: readonly Transfer[],
  code: ThreadCode,
): Step[] {
  const steps: Step[] = [];
  for (const component of [0, 1]) {
    const registers = gives.filter((give) => give.component === component).map(({ value }) => value);
    for (const { bit, pairs } of swaps) {
      for (const [low, high] of pairs) {
        const outputs = [code.newValue(), code.newValue()];
        steps.push({ op: 'swap', bit, inputs: [registers[low], registers[high]], outputs });
        [registers[low], registers[high]] = outputs;
      }
    }
    for (const [read, { value }] of takes.filter((take) => take.component === component).entries()) {
      steps.push({ op: 'copy', inputs: [registers[sources[read]]], outputs: [value] });
    }
  }
  return steps;
}

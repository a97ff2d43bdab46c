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
import { chooseSharedLayout, type SharedLayout, wordsFor } from './banks.js';
import { type Geometry, geometriesOf, iterationBlocksOf } from './geometry.js';
import type { Dispatch, Instruction, MemoryReference } from './instructions.js';
import { type Phase, phasesOf } from './phases.js';
import { type ShuffleNetwork, shuffleNetworkFor } from './shuffles.js';
import { type LocalTransfer, type PhaseCode, ThreadCode } from './thread-code.js';

const BARRIER: Instruction = { op: 'barrier', inputs: [], outputs: [] };

/**
 * A tile's use of workgroup memory. The persistent locals, which must outlive one exchange, come first. The transient
 * ones, each needed only from one phase to the next, share the space after them.
 */
interface WorkgroupMemory {
  readonly geometry: Geometry;
  readonly persistent: readonly LogicalBuffer[];
  /** There is room for one component of the transient locals only, so each exchange takes two rounds. */
  readonly byComponent: boolean;
  readonly words: number;
}

function wordsOf(locals: readonly LogicalBuffer[], geometry: Geometry, byComponent = false): number {
  return locals.reduce((total, local) => total + wordsFor(local, geometry) * (byComponent ? 1 : local.components), 0);
}

/**
 * The geometry with the most lines to a workgroup whose locals fit in workgroup memory. Undefined if not even one line
 * fits.
 */
export function fitTile(tile: Tile, limits: Limits): WorkgroupMemory | undefined {
  const leaves = tile.stages.filter((stage) => stage.kind !== 'tile');
  if (leaves.length < tile.stages.length) return undefined;
  const phases = phasesOf(leaves, tile.locals);
  const persistent = tile.locals.filter((local) => !phases.some(({ transient }) => transient.includes(local)));
  const options = geometriesOf(tile, leaves, limits).flatMap((geometry) =>
    [false, true].map((byComponent) => {
      const shared = Math.max(...phases.map(({ transient }) => wordsOf(transient, geometry, byComponent)));
      return { geometry, persistent, byComponent, words: wordsOf(persistent, geometry) + shared };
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
  const memory = fitTile(tile, limits) as WorkgroupMemory;
  const { geometry, persistent } = memory;
  const leaves = tile.stages as readonly Leaf[];
  const phases = phasesOf(leaves, tile.locals);
  const blocks = iterationBlocksOf(tile, leaves, geometry, limits);
  const code = new ThreadCode(tile.locals);
  const phaseCodes = phases.map((phase) => {
    const phaseCode: PhaseCode = { reads: [], items: [] };
    for (const leaf of phase.leaves) {
      const codelet =
        leaf.kind === 'butterfly' && isProduct(leaf) ? lowerAroundDft(leaf, arithmetic) : lowerLeaf(leaf, arithmetic);
      for (const block of blocks[leaves.indexOf(leaf)]) code.append(codelet, block, phaseCode);
    }
    return phaseCode;
  });

  const writes = phaseCodes.map(({ items }) => items.filter((item) => 'component' in item));
  const reads = phaseCodes.map((phaseCode) => phaseCode.reads);
  // A kernel that shuffles needs one spare word of workgroup memory, for the counter that numbers its threads.
  const mayShuffle = persistent.length === 0 && memory.words < limits.sharedWords;
  const networks = phases.map(({ transient }, at) =>
    mayShuffle && transient.length === 1 && isWhole(writes[at]) && isWhole(reads[at + 1])
      ? shuffleNetworkFor(referencesOf(writes[at]), referencesOf(reads[at + 1]), geometry, limits)
      : undefined,
  );
  const exchangeInstruction = exchangerFor(memory, phases, writes.flat(), reads.flat(), limits);

  const instructions: Instruction[] = [];
  let memoryInUse = false;
  for (const [at, { items }] of phaseCodes.entries()) {
    const network = networks[at];
    const secondRound = ({ reference, component }: LocalTransfer): boolean =>
      memory.byComponent && component === 1 && !persistent.includes(reference.access.buffer);
    if (memoryInUse && !network && writes[at].length > 0) instructions.push(BARRIER);
    for (const item of items) {
      if (!('component' in item)) instructions.push(item);
      else if (!network && !secondRound(item)) instructions.push(exchangeInstruction('put', item));
    }
    if (at === phaseCodes.length - 1) break;
    if (network) {
      instructions.push(...shuffle(network, writes[at], reads[at + 1], code));
      continue;
    }
    memoryInUse = true;
    instructions.push(
      BARRIER,
      ...reads[at + 1].filter((read) => !secondRound(read)).map((read) => exchangeInstruction('get', read)),
    );
    const [puts, gets] = [writes[at].filter(secondRound), reads[at + 1].filter(secondRound)];
    if (gets.length > 0)
      instructions.push(
        BARRIER,
        ...puts.map((put) => exchangeInstruction('put', put)),
        BARRIER,
        ...gets.map((get) => exchangeInstruction('get', get)),
      );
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
  return { geometry, sharedWords: memoryInUse ? memory.words : 0, instructions, outline };
}

/** Whether the transfers are of complete complex elements, each with its real part first. */
function isWhole(transfers: readonly LocalTransfer[]): boolean {
  return (
    transfers.length % 2 === 0 &&
    transfers.every(
      ({ component, reference }, at) =>
        component === at % 2 && reference.access === transfers[at - component].reference.access,
    )
  );
}

function referencesOf(transfers: readonly LocalTransfer[]): MemoryReference[] {
  return transfers.filter(({ component }) => component === 0).map(({ reference }) => reference);
}

/** Gives a function that makes the instruction to put a value in workgroup memory, or to get it back. */
function exchangerFor(
  memory: WorkgroupMemory,
  phases: readonly Phase[],
  writes: readonly LocalTransfer[],
  reads: readonly LocalTransfer[],
  limits: Limits,
): (op: 'put' | 'get', transfer: LocalTransfer) => Instruction {
  const { geometry, persistent, byComponent } = memory;
  const layouts = new Map<LogicalBuffer, SharedLayout>();
  return (op, { reference, component, value }) => {
    const local = reference.access.buffer;
    const referencesIn = (transfers: readonly LocalTransfer[]): MemoryReference[] =>
      transfers.map((each) => each.reference).filter(({ access }) => access.buffer === local);
    const layout =
      layouts.get(local) ?? chooseSharedLayout(local, referencesIn(writes), referencesIn(reads), geometry, limits);
    layouts.set(local, layout);

    const transient = phases.find((phase) => phase.transient.includes(local))?.transient;
    const start = transient
      ? wordsOf(persistent, geometry) + wordsOf(transient.slice(0, transient.indexOf(local)), geometry, byComponent)
      : wordsOf(persistent.slice(0, persistent.indexOf(local)), geometry);
    const base = start + (transient && byComponent ? 0 : component * wordsFor(local, geometry));
    return { op, reference, layout, base, inputs: op === 'put' ? [value] : [], outputs: op === 'get' ? [value] : [] };
  };
}

/** The instructions that carry out an exchange by a shuffle network, one component after the other. */
function shuffle(
  { swaps, sources }: ShuffleNetwork,
  writes: readonly LocalTransfer[],
  reads: readonly LocalTransfer[],
  code: ThreadCode,
): Instruction[] {
  const instructions: Instruction[] = [];
  for (const component of [0, 1]) {
    const registers = writes.filter((write) => write.component === component).map(({ value }) => value);
    for (const { bit, pairs } of swaps) {
      for (const [low, high] of pairs) {
        const outputs = [code.newValue(), code.newValue()];
        instructions.push({ op: 'swap', bit, inputs: [registers[low], registers[high]], outputs });
        [registers[low], registers[high]] = outputs;
      }
    }
    for (const [at, { value }] of reads.filter((read) => read.component === component).entries()) {
      instructions.push({ op: 'copy', inputs: [registers[sources[at]]], outputs: [value] });
    }
  }
  return instructions;
}

import { type Index, type Loop, roundUp } from '@omnifft/core/backend';
import { type Coroutine, finishSync, range } from '@omnifft/core/internal';
import type { Writer } from '@omnifft/core/ir';
import { enumerate, identityOf, iterationsOf, loopsUsedBy, rowMajor, scaled, strideOf, sum } from '@omnifft/core/ir';
import type { Cursors } from './cursors.js';
import type { Lanes } from './layout.js';
import type { Address, ConstantBlock } from './program.js';

type NumberArray = Float32Array | Float64Array | Int32Array | Uint32Array;
type NumberArrayType = {
  new (memory: ArrayBufferLike, byteOffset: number, length: number): NumberArray;
  readonly BYTES_PER_ELEMENT: number;
};

/** Numbers that depend only on the loop counters, through the product of some indexes. */
export interface Column {
  /** Columns that apply the same function to their product have the same name. */
  readonly name: string;
  readonly factors: readonly Index[];
  /** How many numbers one product gives. */
  readonly parts: number;
  /** Returns that function. It is not called until the constants are filled in, so scheduling computes no table. */
  writer(): Writer;
}

/** Where a kernel finds a column's numbers in its current iteration. */
export interface Located {
  /** One address for each of the column's parts. */
  readonly places: readonly Address[];
  /** If true, each place holds a number for each lane. If false, it holds a single number that all lanes use. */
  readonly perLane: boolean;
}

/** The values of a column's two factors, A and B, at the start of each row, and their steps along the lane loop. */
interface Walk {
  readonly write: Writer;
  readonly startsA: Float64Array;
  readonly startsB: Float64Array;
  readonly stepA: number;
  readonly stepB: number;
}

const NO_LOOP: Loop = { name: 'once', extent: 1 };
const RECORDS_AT_A_TIME = 128;

/**
 * Lays out columns in the order that a kernel reads them, and returns where each is found. Columns that depend on the
 * same loops share a block with one record for each iteration of those loops, so a single cursor walks through it.
 * `blocks` holds the blocks of the whole plan, keyed by their contents, so that kernels which need the same numbers
 * share them.
 */
export function tabulate(
  columns: readonly Column[],
  type: NumberArrayType,
  nest: { readonly loops: readonly Loop[]; readonly lanes: Lanes; readonly cursors: Cursors },
  blocks: Map<string, ConstantBlock>,
): Map<Column, Located> {
  const { lanes, cursors } = nest;
  const everyLoop = [...nest.loops, lanes.loop];
  const families = new Map<string, { loops: Loop[]; members: Column[] }>();
  for (const column of columns) {
    const loops = loopsUsedBy(column.factors, everyLoop);
    const key = loops.map(identityOf).join();
    const family = families.get(key) ?? { loops, members: [] };
    family.members.push(column);
    families.set(key, family);
  }

  const located = new Map<Column, Located>();
  for (const { loops, members } of families.values()) {
    const perLane = loops.includes(lanes.loop);
    const rows = loops.filter((loop) => loop !== lanes.loop);
    const width = perLane ? lanes.count : 1;
    const record = width * members.reduce((total, { parts }) => total + parts, 0);
    const records = perLane ? [...rows, cursors.vectorLoop] : rows;
    const walk = (index: Index): string => `(${index.offset}+${loops.map((loop) => strideOf(index, loop))})`;
    const contents = [
      width,
      loops.map(({ extent }) => extent),
      members.map(({ name, factors }) => name + factors.map(walk)),
    ].join(' ');
    const block = blocks.get(contents) ?? blockOf(members, type, rows, perLane ? lanes : undefined);
    blocks.set(contents, block);
    const { cursor, offset } = cursors.locate(scaled(rowMajor(records), record * type.BYTES_PER_ELEMENT), block);
    let within = 0;
    const nextPlace = (): Address => ({
      cursor,
      offset: offset + width * type.BYTES_PER_ELEMENT * within++,
      when: [],
      indirect: undefined,
    });
    for (const column of members) located.set(column, { places: range(column.parts).map(nextPlace), perLane });
  }
  return located;
}

/**
 * A block with a record for each iteration of `rows`, and within that for each vector of `lanes` if they are given. A
 * record holds each part of each column in turn.
 */
export function blockOf(
  columns: readonly Column[],
  type: NumberArrayType,
  rows: readonly Loop[],
  lanes: Omit<Lanes, 'segment'> = { loop: NO_LOOP, count: 1 },
): ConstantBlock {
  const parts = columns.reduce((total, column) => total + column.parts, 0);
  const length = parts * iterationsOf(rows) * roundUp(lanes.loop.extent, lanes.count);
  const filling: ConstantBlock['filling'] = (memory, byteOffset) =>
    fill(new type(memory, byteOffset, length), columns, rows, lanes);
  return {
    bytes: length * type.BYTES_PER_ELEMENT,
    fill: (memory, byteOffset) => finishSync(filling(memory, byteOffset)),
    filling,
  };
}

/**
 * Computes a block's records. They are made as doubles, a few at a time so that they stay in cache, and then copied to
 * the target. The inner loop therefore sees one type of array, whatever type the target has.
 */
function* fill(
  target: NumberArray,
  columns: readonly Column[],
  rows: readonly Loop[],
  lanes: Omit<Lanes, 'segment'>,
): Coroutine<void> {
  const record = lanes.count * columns.reduce((total, { parts }) => total + parts, 0);
  const walks = columns.map(({ factors: [a, b = sum(1)], parts, writer }) => ({
    write: writer(),
    parts,
    startsA: enumerate(a, rows),
    startsB: enumerate(b, rows),
    stepA: strideOf(a, lanes.loop),
    stepB: strideOf(b, lanes.loop),
  }));
  const records = target.length / record;
  const stretch = new Float64Array(record * Math.min(records, RECORDS_AT_A_TIME));
  for (let first = 0; first < records; first += RECORDS_AT_A_TIME) {
    if (first > 0) yield;
    const count = Math.min(records - first, RECORDS_AT_A_TIME);
    let at = 0;
    for (const walk of walks) {
      fillColumn(stretch, at, record, walk, first, count, lanes.count, lanes.loop.extent);
      at += walk.parts * lanes.count;
    }
    target.set(stretch.subarray(0, count * record), first * record);
  }
}

function fillColumn(
  target: Float64Array,
  start: number,
  record: number,
  { write, startsA, startsB, stepA, stepB }: Walk,
  first: number,
  count: number,
  width: number,
  extent: number,
): void {
  const vectors = Math.ceil(extent / width);
  for (let number = 0; number < count; number++) {
    const vector = (first + number) % vectors;
    const row = (first + number - vector) / vectors;
    // A last vector overlaps the one before it, and idle lanes repeat the last counter.
    const least = Math.max(0, Math.min(vector * width, extent - width));
    for (let lane = 0; lane < width; lane++) {
      const counter = Math.min(least + lane, extent - 1);
      const argument = (startsA[row] + stepA * counter) * (startsB[row] + stepB * counter);
      write(argument, target, start + number * record + lane, width);
    }
  }
}

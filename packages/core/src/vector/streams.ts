import { enumerate, type Index, iterationsOf, type Loop, rowMajor, scaled, strideOf, sum } from '../ir/affine.js';
import { identityOf } from '../ir/keys.js';
import type { Cursors } from './cursors.js';
import { activeLanes, type Lanes } from './layout.js';
import type { ConstantBlock, Place } from './program.js';

type NumberArray = Float32Array | Float64Array | Int32Array | Uint32Array;
type NumberArrayType = {
  new (memory: ArrayBufferLike, byteOffset: number, length: number): NumberArray;
  readonly BYTES_PER_ELEMENT: number;
};

/** Numbers that depend only on the loop counters, through the product of some indexes. */
export interface Column {
  /** Equal for columns that have the same function. */
  readonly name: string;
  readonly factors: readonly Index[];
  /** How many numbers one product gives. */
  readonly parts: number;
  /** Not called until the constants are filled in. */
  evaluator(): (product: number) => ArrayLike<number>;
}

export interface Located {
  /** One for each part. */
  readonly places: readonly Place[];
  /** Each place holds a number for each lane, and not one for all. */
  readonly perLane: boolean;
}

/**
 * Tabulates columns in the order that a kernel reads them. Those that depend on the same loops share a block, which
 * has one record for each iteration of those loops, so a single cursor walks through it. `blocks` holds all the
 * plan's, by their contents, so that kernels which need the same numbers share them.
 */
export function tabulate(
  columns: readonly Column[],
  type: NumberArrayType,
  nest: { readonly loops: readonly Loop[]; readonly lanes: Lanes; readonly cursors: Cursors },
  blocks: Map<string, ConstantBlock>,
): Map<Column, Located> {
  const { lanes, cursors } = nest;
  const dependence = ({ factors }: Column): Loop[] =>
    [...nest.loops, lanes.loop].filter((loop) => factors.some((factor) => strideOf(factor, loop) !== 0));
  const families = new Map<string, Column[]>();
  for (const column of columns) {
    const key = dependence(column).map(identityOf).join();
    families.set(key, [...(families.get(key) ?? []), column]);
  }

  const located = new Map<Column, Located>();
  for (const family of families.values()) {
    const perLane = dependence(family[0]).includes(lanes.loop);
    const loops = dependence(family[0]).filter((loop) => loop !== lanes.loop);
    const width = perLane ? lanes.count : 1;
    const record = width * family.reduce((total, { parts }) => total + parts, 0);
    const records = perLane ? [...loops, cursors.vectorLoop] : loops;
    const length = record * iterationsOf(records);
    const walk = (index: Index): number[] => [
      index.offset,
      ...dependence(family[0]).flatMap((loop) => [loop.extent, strideOf(index, loop)]),
    ];
    const contents = JSON.stringify([width, family.map(({ name, factors }) => [name, factors.map(walk)])]);
    const block: ConstantBlock = blocks.get(contents) ?? {
      bytes: length * type.BYTES_PER_ELEMENT,
      fill: (memory, byteOffset) =>
        fill(new type(memory, byteOffset, length), family, loops, perLane ? lanes : undefined),
    };
    blocks.set(contents, block);
    let within = 0;
    const nextPlace = (): Place => {
      const index = scaled(sum(scaled(rowMajor(records), record), width * within++), type.BYTES_PER_ELEMENT);
      return { ...cursors.locate(index, block), when: [] };
    };
    for (const column of family)
      located.set(column, { places: Array.from({ length: column.parts }, nextPlace), perLane });
  }
  return located;
}

/** The lane loop's counter in each lane of each vector. Idle lanes repeat the last counter. */
function countersOf(lanes: Lanes): Int32Array {
  const { loop, count } = lanes;
  const counters = new Int32Array(Math.ceil(loop.extent / count) * count);
  const lastStart = loop.extent - activeLanes(lanes);
  for (let at = 0; at < counters.length; at++) {
    counters[at] = Math.min(Math.min(at - (at % count), lastStart) + (at % count), loop.extent - 1);
  }
  return counters;
}

function fill(target: NumberArray, family: readonly Column[], loops: readonly Loop[], lanes?: Lanes): void {
  const width = lanes?.count ?? 1;
  const counters = lanes ? countersOf(lanes) : new Int32Array(1);
  const record = width * family.reduce((total, { parts }) => total + parts, 0);
  let start = 0;
  for (const column of family) {
    const { factors, parts } = column;
    const evaluate = column.evaluator();
    const [a, b] = [factors[0], factors[1] ?? sum(1)];
    const [startsA, startsB] = [enumerate(a, loops), enumerate(b, loops)];
    const [stepA, stepB] = lanes ? [strideOf(a, lanes.loop), strideOf(b, lanes.loop)] : [0, 0];
    for (let row = 0, at = start; row < startsA.length; row++) {
      for (let first = 0; first < counters.length; first += width, at += record) {
        for (let lane = 0; lane < width; lane++) {
          const counter = counters[first + lane];
          const numbers = evaluate((startsA[row] + stepA * counter) * (startsB[row] + stepB * counter));
          for (let part = 0; part < parts; part++) target[at + part * width + lane] = numbers[part];
        }
      }
    }
    start += parts * width;
  }
}

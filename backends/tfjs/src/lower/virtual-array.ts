import type { GraphBuilder, Node } from '../graph/graph.js';
import { stridedRead } from './strided.js';

/** The source id of a value that is zero, and so is held by no tensor. */
const NONE = 0;

/**
 * An array of reals that exists only while planning. For each value it records which tensor holds the value, and at
 * what offset. Part of a tensor cannot be overwritten, so a write only updates these records, and the data is moved
 * once, when it is next read.
 */
export class VirtualArray {
  /** The tensors that hold the values, indexed by source id. */
  private readonly nodes: (Node | undefined)[];
  private readonly sourceIds: Uint16Array;
  private readonly offsets: Int32Array;

  constructor(length: number, nodes: (Node | undefined)[] = [undefined]) {
    this.nodes = nodes;
    this.sourceIds = new Uint16Array(length);
    this.offsets = new Int32Array(length);
  }

  /** An array with the first value of each part, then the second value of each part, and so on. */
  static interleaved(parts: readonly VirtualArray[]): VirtualArray {
    const whole = new VirtualArray(parts.length * parts[0].sourceIds.length);
    for (const [part, { nodes, sourceIds, offsets }] of parts.entries()) {
      const renumbered = nodes.map((node) => whole.sourceIdOf(node));
      for (let at = 0; at < sourceIds.length; at++) {
        whole.sourceIds[at * parts.length + part] = renumbered[sourceIds[at]];
        whole.offsets[at * parts.length + part] = offsets[at];
      }
    }
    return whole;
  }

  /**
   * Records that `positions[i]` now holds the node's value at `first + i * step`. A position of −1 is skipped, and an
   * undefined node writes zeros.
   */
  write(positions: ArrayLike<number>, node: Node | undefined, first = 0, step = 1): void {
    const sourceId = this.sourceIdOf(node);
    for (let at = 0; at < positions.length; at++) {
      const position = positions[at];
      if (position < 0) continue;
      this.sourceIds[position] = sourceId;
      this.offsets[position] = first + at * step;
    }
  }

  /** The values at the positions, and zero for −1. */
  select(positions: ArrayLike<number>): VirtualArray {
    const selected = new VirtualArray(positions.length, [...this.nodes]);
    for (let at = 0; at < positions.length; at++) {
      const position = positions[at];
      if (position < 0) continue;
      selected.sourceIds[at] = this.sourceIds[position];
      selected.offsets[at] = this.offsets[position];
    }
    return selected;
  }

  /** All the values as one tensor, or undefined if all are zero. */
  toNode(builder: GraphBuilder): Node | undefined {
    const used = [...this.nodes.keys()].filter((sourceId) => sourceId !== NONE && this.sourceIds.includes(sourceId));
    if (used.length === 0) return undefined;
    const sources = used.map((sourceId) => this.nodes[sourceId] as Node);
    const strided =
      !this.sourceIds.includes(NONE) && stridedRead(builder, builder.concat(sources, 1), this.firstRow(used, 1));
    if (strided) return strided;
    const rows = this.batchSize(sources);
    return builder.gather(sources, rows, this.firstRow(used, rows));
  }

  private sourceIdOf(node: Node | undefined): number {
    if (!this.nodes.includes(node)) this.nodes.push(node);
    return this.nodes.indexOf(node);
  }

  /** The columns that the first row takes from the used nodes, when those are cut into rows and set side by side. */
  private firstRow(used: readonly number[], rows: number): Int32Array {
    const { nodes, sourceIds, offsets } = this;
    const starts = new Int32Array(nodes.length);
    let width = 0;
    for (const sourceId of used) {
      starts[sourceId] = width;
      width += (nodes[sourceId] as Node).size / rows;
    }
    const columns = new Int32Array(sourceIds.length / rows);
    for (let at = 0; at < columns.length; at++) {
      columns[at] = sourceIds[at] === NONE ? -1 : starts[sourceIds[at]] + offsets[at];
    }
    return columns;
  }

  /**
   * The greatest number of rows in which every row reads the same columns. Gathering by rows then needs indices for one
   * transform, and not for the whole batch.
   */
  private batchSize(sources: readonly Node[]): number {
    const { length } = this.sourceIds;
    for (let rows = sources.reduce((least, { size }) => Math.min(least, size), length); rows > 1; rows--) {
      if (length % rows === 0 && sources.every(({ size }) => size % rows === 0) && this.repeats(rows)) return rows;
    }
    return 1;
  }

  /** True if each row takes the same columns from its own row of each node. */
  private repeats(rows: number): boolean {
    const { sourceIds, offsets } = this;
    const widths = this.nodes.map((node) => (node?.size ?? 0) / rows);
    const width = sourceIds.length / rows;
    for (let at = width; at < sourceIds.length; at++) {
      const sourceId = sourceIds[at];
      if (sourceId !== sourceIds[at - width]) return false;
      if (sourceId !== NONE && offsets[at] !== offsets[at - width] + widths[sourceId]) return false;
    }
    return true;
  }
}

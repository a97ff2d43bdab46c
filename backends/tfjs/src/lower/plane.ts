import type { GraphBuilder, Node } from '../graph/graph.js';
import { stridedRead } from './strided.js';

/** The owner of a value that is zero. */
const NONE = 0;

/**
 * An array of reals that exists only while planning: for each value, the tensor that holds it and where. Tensors
 * cannot be written in part, so a write only notes this, and data moves once, when it is next read.
 */
export class Plane {
  /** By owner. */
  private readonly nodes: (Node | undefined)[];
  private readonly owners: Uint16Array;
  private readonly offsets: Int32Array;

  constructor(length: number, nodes: (Node | undefined)[] = [undefined]) {
    this.nodes = nodes;
    this.owners = new Uint16Array(length);
    this.offsets = new Int32Array(length);
  }

  /** The planes' values in turn: the first of each, then the second of each. */
  static interleaved(planes: readonly Plane[]): Plane {
    const whole = new Plane(planes.length * planes[0].owners.length);
    for (const [part, { nodes, owners, offsets }] of planes.entries()) {
      const renumbered = nodes.map((node) => whole.ownerFor(node));
      for (let at = 0; at < owners.length; at++) {
        whole.owners[at * planes.length + part] = renumbered[owners[at]];
        whole.offsets[at * planes.length + part] = offsets[at];
      }
    }
    return whole;
  }

  /** Puts every `step`th value of a node, from `first`, at the positions that are not −1. With no node, zeros. */
  write(positions: ArrayLike<number>, node: Node | undefined, first = 0, step = 1): void {
    const owner = this.ownerFor(node);
    for (let at = 0; at < positions.length; at++) {
      const position = positions[at];
      if (position < 0) continue;
      this.owners[position] = owner;
      this.offsets[position] = first + at * step;
    }
  }

  /** The values at the positions, and zero for −1. */
  select(positions: ArrayLike<number>): Plane {
    const selected = new Plane(positions.length, [...this.nodes]);
    for (let at = 0; at < positions.length; at++) {
      const position = positions[at];
      if (position < 0) continue;
      selected.owners[at] = this.owners[position];
      selected.offsets[at] = this.offsets[position];
    }
    return selected;
  }

  /** All the values as one tensor, or undefined if all are zero. */
  toNode(builder: GraphBuilder): Node | undefined {
    const used = [...this.nodes.keys()].filter((owner) => owner !== NONE && this.owners.includes(owner));
    if (used.length === 0) return undefined;
    const sources = used.map((owner) => this.nodes[owner] as Node);
    const strided =
      !this.owners.includes(NONE) && stridedRead(builder, builder.concat(sources, 1), this.firstRow(used, 1));
    if (strided) return strided;
    const rows = this.mostRows(sources);
    return builder.gather(sources, rows, this.firstRow(used, rows));
  }

  private ownerFor(node: Node | undefined): number {
    if (!this.nodes.includes(node)) this.nodes.push(node);
    return this.nodes.indexOf(node);
  }

  /** The columns that the first row takes from the used nodes, when those are cut into rows and set side by side. */
  private firstRow(used: readonly number[], rows: number): Int32Array {
    const { nodes, owners, offsets } = this;
    const starts = new Int32Array(nodes.length);
    let width = 0;
    for (const owner of used) {
      starts[owner] = width;
      width += (nodes[owner] as Node).size / rows;
    }
    const columns = new Int32Array(owners.length / rows);
    for (let at = 0; at < columns.length; at++) {
      columns[at] = owners[at] === NONE ? -1 : starts[owners[at]] + offsets[at];
    }
    return columns;
  }

  /** Finds the batch, so that a gather's table is the size of one transform. */
  private mostRows(sources: readonly Node[]): number {
    const { length } = this.owners;
    for (let rows = sources.reduce((least, { size }) => Math.min(least, size), length); rows > 1; rows--) {
      if (length % rows === 0 && sources.every(({ size }) => size % rows === 0) && this.repeats(rows)) return rows;
    }
    return 1;
  }

  /** True if each row takes the same columns from its own row of each node. */
  private repeats(rows: number): boolean {
    const { owners, offsets } = this;
    const widths = this.nodes.map((node) => (node?.size ?? 0) / rows);
    const width = owners.length / rows;
    for (let at = width; at < owners.length; at++) {
      const owner = owners[at];
      if (owner !== owners[at - width]) return false;
      if (owner !== NONE && offsets[at] !== offsets[at - width] + widths[owner]) return false;
    }
    return true;
  }
}

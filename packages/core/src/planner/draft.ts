import { along, iterationsOf, type Loop, ZERO } from '../ir/affine.js';
import type { Port, Write } from '../ir/nodes.js';
import { ringOf } from '../math/ring.js';
import { type ArrayLayout, packedLayout, regionOf, spanOf } from '../problem/layout.js';
import type { Signature } from '../problem/signature.js';
import type { Chooser } from './chooser.js';
import type { Sweep } from './grid.js';
import { type Extent, type Grid, gridOver, type Point } from './grid.js';
import { Builder } from './recipes/builder.js';
import type { Rules } from './recipes/rule.js';

/**
 * A plan that is being written. A transform uses this to view its arrays as grids, and to divide the grids into the
 * lines that rules work on.
 */
export class Draft {
  readonly builder: Builder;
  readonly chooser: Chooser;
  private readonly ports = new Map<ArrayLayout, Port[]>();
  private readonly grids = new Map<ArrayLayout, Grid>();

  constructor({ arithmetic, inputs, outputs }: Signature, chooser: Chooser, rules: Rules) {
    this.builder = new Builder(ringOf(arithmetic).components, rules);
    this.chooser = chooser;
    for (const layout of inputs) this.ports.set(layout, portsFor('in', layout));
    for (const layout of outputs) this.ports.set(layout, portsFor('out', layout));
  }

  readonly portsOf = (layout: ArrayLayout): Port[] => this.ports.get(layout) ?? [];

  /** Returns the grid of the problem's input or output that has this layout. Any other layout gets a temporary. */
  grid(layout: ArrayLayout): Grid {
    let grid = this.grids.get(layout);
    if (!grid) {
      const buffers = this.ports.get(layout)?.map(({ buffer }) => buffer);
      grid = gridOver(layout, buffers ?? [this.builder.buffer(spanOf(layout), layout.element === 'scalar')]);
      this.grids.set(layout, grid);
    }
    return grid;
  }

  temporary(shape: readonly number[], real: boolean): Grid {
    return this.grid(packedLayout(shape, real ? 'scalar' : 'interleaved'));
  }

  /** Divides a grid into lines along an axis. The other axes become loops, ordered from the longest stride down. */
  sweep({ shape, strides }: Extent, axis: number): Sweep {
    const reach = (other: number): number => Math.abs(strides[other]);
    const batch = [...shape.keys()]
      .filter((other) => other !== axis && shape[other] > 1)
      .sort((a, b) => reach(b) - reach(a));
    const loops = batch.map((other) => this.builder.loop('b', shape[other]));
    const isInner = (loop: Loop): boolean => reach(batch[loops.indexOf(loop)]) < reach(axis);
    const lines = { outer: loops.filter((loop) => !isInner(loop)), inner: loops.filter(isInner) };
    const line = shape.map((_, other) => (batch.includes(other) ? along(loops[batch.indexOf(other)]) : ZERO));
    return { axis, lines, width: iterationsOf(lines.inner), at: (position) => line.with(axis, position) };
  }

  /** Makes the writes for each point of a grid. */
  map(extent: Extent, writesAt: (point: Point) => Write[]): void {
    const axis = extent.shape.length - 1;
    const { lines, at } = this.sweep(extent, axis);
    this.builder.map(lines, extent.shape[axis], (position) => writesAt(at(position)));
  }
}

function portsFor(side: string, layout: ArrayLayout): Port[] {
  const name = layout.name ? `${side}_${layout.name}` : side;
  const components = layout.element === 'interleaved' ? 2 : 1;
  return (layout.element === 'split' ? [`${name}Re`, `${name}Im`] : [name]).map((part) => ({
    buffer: { name: part, length: spanOf(layout), components },
    region: regionOf(layout),
  }));
}

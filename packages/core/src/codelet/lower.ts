import { type Index, substitute, sum } from '../ir/affine.js';
import { extentOf, undecidedGuards } from '../ir/expressions.js';
import { coefficientKey, patternKey } from '../ir/keys.js';
import type { Access, Butterfly, Coefficient, Expr, Leaf, LogicalBuffer } from '../ir/nodes.js';
import { type Rewrite, rewriteAccess, rewriteTerminal } from '../ir/traverse.js';
import { range } from '../math/integers.js';
import { type Arithmetic, ringOf } from '../math/ring.js';
import { denseDft, dft } from './dft.js';
import { Graph, type Pair, type Scalar } from './graph.js';

export interface ScalarStore {
  readonly access: Access;
  readonly component: number;
  readonly value: Scalar;
}

/**
 * One iteration of a butterfly or a map as straight-line scalar code. Guards with a fixed answer have been resolved, so
 * those that remain must be tested at run time.
 */
export interface Codelet {
  /** The scalars that the stores need, each after its inputs. */
  readonly scalars: readonly Scalar[];
  readonly stores: readonly ScalarStore[];
}

/** A butterfly's code with the forward DFT left out, for a backend that computes the DFT as a matrix product. */
export interface CodeletAroundDft extends Codelet {
  /** The DFT's input, with components side by side. In `scalars`, all these come before the first load from `bins`. */
  readonly points: readonly Scalar[];
  /** A placeholder buffer. A load from it stands for an output of the DFT. */
  readonly bins: LogicalBuffer;
}

/** Unrolls a leaf's points, expands its DFT and its complex arithmetic, and simplifies. */
export function lowerLeaf(leaf: Leaf, arithmetic: Arithmetic): Codelet {
  const graph = new Graph(ringOf(arithmetic));
  const stores = storesOf(graph, leaf, leaf.kind === 'butterfly' && leaf.dense ? denseDft : dft);
  return { scalars: graph.neededFor(stores.map(({ value }) => value)), stores };
}

/** Lowers what a butterfly does before and after its DFT, and leaves the DFT itself to the backend. */
export function lowerAroundDft(butterfly: Butterfly, arithmetic: Arithmetic): CodeletAroundDft {
  const ring = ringOf(arithmetic);
  const bins = { name: 'bins', length: butterfly.point.extent, components: ring.components };
  const points: Scalar[] = [];
  const graph = new Graph(ring);
  const stores = storesOf(graph, butterfly, (_, pairs) => {
    points.push(...pairs.flatMap((pair) => pair.slice(0, ring.components)));
    return pairs.map((_, bin) => expandLoad(graph, { buffer: bins, index: sum(bin), guards: [] }));
  });
  return { scalars: graph.neededFor([...points, ...stores.map(({ value }) => value)]), stores, points, bins };
}

function storesOf(graph: Graph, leaf: Leaf, transform: typeof dft): ScalarStore[] {
  let points: Rewrite[] = [{}];
  let results: Pair[] = [];
  if (leaf.kind === 'butterfly') {
    const { point, read, direction } = leaf;
    points = range(point.extent).map((at) => ({ index: (old: Index) => substitute(old, point, at) }));
    // The inverse DFT is the forward DFT with all points but the first reversed, so one codelet serves both.
    const ordered = direction === 1 ? points : [points[0], ...points.slice(1).reverse()];
    results = transform(
      graph,
      ordered.map((at) => expand(graph, read, at)),
    );
  }

  const stores: ScalarStore[] = [];
  // Bins that were made together share their inputs, so writing them together frees registers soonest.
  const made = (bin: number): number => results[bin][0].id;
  for (const bin of range(points.length).sort((a, b) => made(a) - made(b))) {
    const at = points[bin];
    for (const write of leaf.writes) {
      const access = resolved(rewriteAccess(write.access, at));
      if (!access) continue;
      const parts = expand(graph, write.value, at, results[bin]);
      for (let component = 0; component < access.buffer.components; component++)
        stores.push({ access, component, value: graph.settled(parts[component]) });
    }
  }
  return stores;
}

/** The access without the guards that always hold; undefined if it never happens. */
function resolved(access: Access): Access | undefined {
  if (access.guards.length === 0) return access;
  const guards = undecidedGuards(access.guards);
  return guards && { ...access, guards };
}

function expand(graph: Graph, expr: Expr, at: Rewrite, result?: Pair): Pair {
  if ('left' in expr) {
    const left = expand(graph, expr.left, at, result);
    const right = expand(graph, expr.right, at, result);
    if (expr.op === 'pack') return [left[0], right[0]];
    if (expr.op === 'max') return [graph.operation('max', left[0], right[0]), graph.zero];
    if (expr.op === 'mul') return graph.times(left, right);
    return expr.op === 'add' ? graph.plus(left, right) : graph.minus(left, right);
  }
  if ('operand' in expr) {
    const [re, im] = expand(graph, expr.operand, at, result);
    if (expr.op === 'sqrt' || expr.op === 'log') return [graph.operation(expr.op, re), graph.zero];
    if (expr.op === 'reduce') return [graph.reduced(re), im];
    return expr.op === 'conj' ? [re, graph.neg(im)] : [expr.op === 're' ? re : im, graph.zero];
  }
  const terminal = rewriteTerminal(expr, at);
  if (terminal.op === 'load') return expandLoad(graph, terminal.access);
  if (terminal.op === 'root' || terminal.op === 'table') return expandCoefficient(graph, terminal);
  return terminal.op === 'constant' ? graph.pair(terminal.value) : (result as Pair);
}

function pairOf(graph: Graph, components: number, part: (component: number) => Scalar): Pair {
  return [part(0), components === 2 ? part(1) : graph.zero];
}

function expandLoad(graph: Graph, unresolved: Access): Pair {
  const access = resolved(unresolved);
  if (!access) return graph.pair([0, 0]);
  const key = `${patternKey(access)}${access.index.offset}`;
  return pairOf(graph, access.buffer.components, (component) =>
    graph.terminal(`${key}.${component}`, { op: 'load', access, component }),
  );
}

function expandCoefficient(graph: Graph, coefficient: Coefficient): Pair {
  if (coefficient.op === 'root') {
    const [a, b] = coefficient.exponent;
    const fixed = coefficient.exponent.filter(({ terms }) => terms.length === 0);
    if (fixed.length === 2 || fixed[0]?.offset === 0)
      return graph.pair(graph.ring.root(coefficient.order, a.offset * b.offset));
  }
  if (coefficient.op === 'table' && !undecidedGuards([extentOf(coefficient)])) return graph.pair([0, 0]);
  const key = coefficientKey(coefficient);
  const { components } = coefficient.op === 'table' ? coefficient.table : graph.ring;
  return pairOf(graph, components, (component) =>
    graph.terminal(`${key}.${component}`, { op: 'coefficient', coefficient, component }),
  );
}

import type { Index } from './affine.js';
import { argumentsOf } from './coefficients.js';
import type { Access, Expr, Leaf, Stage } from './nodes.js';

/**
 * Returns every node of the expressions, the roots included. A node that is shared is listed once. The order is breadth
 * first, and is not an order in which to evaluate the nodes.
 */
export function nodesOf(roots: readonly Expr[]): Expr[] {
  const nodes = new Set(roots);
  for (const node of nodes) {
    if ('left' in node) nodes.add(node.left).add(node.right);
    else if ('operand' in node) nodes.add(node.operand);
  }
  return [...nodes];
}

/**
 * Returns the butterflies and maps among the stages and inside their tiles, in the order that they run. A backend uses
 * this to inspect all the computation of a plan.
 */
export function leavesOf(stages: readonly Stage[]): Leaf[] {
  return stages.flatMap((stage) => (stage.kind === 'tile' ? leavesOf(stage.stages) : [stage]));
}

/**
 * Returns every expression node of a stage, or of all the stages inside a tile, once each. A backend uses this to find
 * the tables, roots and operations that a kernel needs.
 */
export function nodesIn(stage: Stage): Expr[] {
  const roots = (leaf: Leaf): Expr[] => [
    ...(leaf.kind === 'butterfly' ? [leaf.read] : []),
    ...leaf.writes.map(({ value }) => value),
  ];
  return nodesOf(leavesOf([stage]).flatMap(roots));
}

/** Returns the access of every load in a stage or inside a tile. These tell which buffers a kernel reads. */
export function loadsIn(stage: Stage): Access[] {
  return nodesIn(stage).flatMap((node) => (node.op === 'load' ? [node.access] : []));
}

/** Returns the access of every write in a stage or inside a tile. These tell which buffers a kernel writes. */
export function storesIn(stage: Stage): Access[] {
  return leavesOf([stage]).flatMap((leaf) => leaf.writes.map(({ access }) => access));
}

/**
 * Returns every index that must be computed to perform an access: its position first, then the index of each guard, and
 * last the index of its gather if it has one.
 */
export function indexesOfAccess({ index, guards, gather }: Access): Index[] {
  return [index, ...guards.map((guard) => guard.index), ...(gather ? [gather.index] : [])];
}

/**
 * Returns the indexes that one expression node holds itself: those of a load's access, or a coefficient's arguments.
 * Any other node gives an empty list, since operands are not searched.
 */
export function indexesOfNode(node: Expr): readonly Index[] {
  if (node.op === 'load') return indexesOfAccess(node.access);
  return node.op === 'root' || node.op === 'table' ? argumentsOf(node) : [];
}

/**
 * Returns every index in the loads, coefficients and writes of a stage, with repeats. A backend uses this to learn how
 * a stage depends on a loop before it merges, splits or vectorises that loop.
 */
export function indexesIn(stage: Stage): Index[] {
  return [...nodesIn(stage).flatMap(indexesOfNode), ...storesIn(stage).flatMap(indexesOfAccess)];
}

/**
 * Changes to make throughout an expression or a stage. The functions are applied in the order listed here, so each sees
 * the results of the earlier ones. None may modify its argument.
 */
export interface Rewrite {
  /** Replaces each index of a position, guard, gather or coefficient. */
  index?(index: Index): Index;
  /** Replaces the access of each load and each write. */
  access?(access: Access): Access;
  /** Replaces each node that has no operands: a load, a coefficient, a constant or a butterfly's result. */
  terminal?(node: Expr): Expr;
}

/**
 * Returns an access with `rewrite.index` applied to all its indexes, and then `rewrite.access` to the whole. A backend
 * uses this on a single write, for example while it unrolls a butterfly's points.
 */
export function rewriteAccess(access: Access, rewrite: Rewrite): Access {
  const change = rewrite.index;
  const changed = change && {
    buffer: access.buffer,
    index: change(access.index),
    guards: access.guards.map(({ index, limit }) => ({ index: change(index), limit })),
    gather: access.gather && { ...access.gather, index: change(access.gather.index) },
  };
  return rewrite.access?.(changed ?? access) ?? changed ?? access;
}

/**
 * Returns a node that has no operands with the rewrite applied, for a backend that walks expressions itself. Use
 * `rewriter` for a whole expression.
 */
export function rewriteTerminal(node: Expr, rewrite: Rewrite): Expr {
  const change = rewrite.index ?? ((index: Index): Index => index);
  let changed = node;
  if (node.op === 'load') changed = { op: 'load', access: rewriteAccess(node.access, rewrite) };
  else if (node.op === 'table') changed = { ...node, index: change(node.index) };
  else if (node.op === 'root') changed = { ...node, exponent: [change(node.exponent[0]), change(node.exponent[1])] };
  return rewrite.terminal?.(changed) ?? changed;
}

/**
 * Returns a function that applies the rewrite throughout an expression. The function remembers the nodes that it has
 * seen, so a node that several expressions share is still shared after they have all been rewritten.
 */
export function rewriter(rewrite: Rewrite): (expr: Expr) => Expr {
  const done = new Map<Expr, Expr>();
  const visit = (node: Expr): Expr => {
    let changed = done.get(node);
    if (changed) return changed;
    if ('left' in node) changed = { ...node, left: visit(node.left), right: visit(node.right) };
    else if ('operand' in node) changed = { ...node, operand: visit(node.operand) };
    else changed = rewriteTerminal(node, rewrite);
    done.set(node, changed);
    return changed;
  };
  return visit;
}

/**
 * Returns a copy of a stage, or of a tile and its stages, with the rewrite applied to every expression and write. A
 * backend builds its own transformations of a plan from this. The lists `loops` and `locals` are left as they are, so a
 * caller that replaces a loop or a local must update them.
 */
export function rewriteStage<Kind extends Stage>(stage: Kind, rewrite: Rewrite): Kind {
  if (stage.kind === 'tile') return { ...stage, stages: stage.stages.map((inner) => rewriteStage(inner, rewrite)) };
  const visit = rewriter(rewrite);
  const writes = stage.writes.map(({ access, value }) => ({
    access: rewriteAccess(access, rewrite),
    value: visit(value),
  }));
  return stage.kind === 'butterfly' ? { ...stage, read: visit(stage.read), writes } : { ...stage, writes };
}

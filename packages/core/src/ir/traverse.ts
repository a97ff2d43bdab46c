import type { Index } from './affine.js';
import { argumentsOf } from './coefficients.js';
import type { Access, Expr, Leaf, Stage } from './nodes.js';

/** Every node of the expressions, once each. */
export function nodesOf(roots: readonly Expr[]): Expr[] {
  const nodes = new Set(roots);
  for (const node of nodes) {
    if ('left' in node) nodes.add(node.left).add(node.right);
    else if ('operand' in node) nodes.add(node.operand);
  }
  return [...nodes];
}

export function leavesOf(stages: readonly Stage[]): Leaf[] {
  return stages.flatMap((stage) => (stage.kind === 'tile' ? leavesOf(stage.stages) : [stage]));
}

export function nodesIn(stage: Stage): Expr[] {
  const roots = (leaf: Leaf): Expr[] => [
    ...(leaf.kind === 'butterfly' ? [leaf.read] : []),
    ...leaf.writes.map(({ value }) => value),
  ];
  return nodesOf(leavesOf([stage]).flatMap(roots));
}

export function loadsIn(stage: Stage): Access[] {
  return nodesIn(stage).flatMap((node) => (node.op === 'load' ? [node.access] : []));
}

export function storesIn(stage: Stage): Access[] {
  return leavesOf([stage]).flatMap((leaf) => leaf.writes.map(({ access }) => access));
}

export function indexesOfAccess({ index, guards, gather }: Access): Index[] {
  return [index, ...guards.map((guard) => guard.index), ...(gather ? [gather.index] : [])];
}

export function indexesOfNode(node: Expr): readonly Index[] {
  if (node.op === 'load') return indexesOfAccess(node.access);
  return node.op === 'root' || node.op === 'table' ? argumentsOf(node) : [];
}

export function indexesIn(stage: Stage): Index[] {
  return [...nodesIn(stage).flatMap(indexesOfNode), ...storesIn(stage).flatMap(indexesOfAccess)];
}

/** Changes to make throughout an expression or a stage, applied in this order. */
export interface Rewrite {
  index?(index: Index): Index;
  access?(access: Access): Access;
  /** Sees each node that has no operands. */
  terminal?(node: Expr): Expr;
}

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

export function rewriteTerminal(node: Expr, rewrite: Rewrite): Expr {
  const change = rewrite.index ?? ((index: Index): Index => index);
  let changed = node;
  if (node.op === 'load') changed = { op: 'load', access: rewriteAccess(node.access, rewrite) };
  else if (node.op === 'table') changed = { ...node, index: change(node.index) };
  else if (node.op === 'root') changed = { ...node, exponent: [change(node.exponent[0]), change(node.exponent[1])] };
  return rewrite.terminal?.(changed) ?? changed;
}

/** A function that rewrites expressions, keeping shared nodes shared. */
export function rewriter(rewrite: Rewrite): (expr: Expr) => Expr {
  const done = new Map<Expr, Expr>();
  const visit = (node: Expr): Expr => {
    let changed = done.get(node);
    if (changed) return changed;
    if ('left' in node) changed = { op: node.op, left: visit(node.left), right: visit(node.right) };
    else if ('operand' in node) changed = { op: node.op, operand: visit(node.operand) };
    else changed = rewriteTerminal(node, rewrite);
    done.set(node, changed);
    return changed;
  };
  return visit;
}

export function rewriteStage<Kind extends Stage>(stage: Kind, rewrite: Rewrite): Kind {
  if (stage.kind === 'tile') return { ...stage, stages: stage.stages.map((inner) => rewriteStage(inner, rewrite)) };
  const visit = rewriter(rewrite);
  const writes = stage.writes.map(({ access, value }) => ({
    access: rewriteAccess(access, rewrite),
    value: visit(value),
  }));
  return stage.kind === 'butterfly' ? { ...stage, read: visit(stage.read), writes } : { ...stage, writes };
}

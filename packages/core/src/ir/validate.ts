import { FFTError } from '../support/errors.js';
import { isInjective, type Loop, strideOf } from './affine.js';
import type { Leaf, LogicalBuffer, PlanIR, Stage } from './nodes.js';
import { guardedRange, reachOf } from './reach.js';
import { indexesIn, loadsIn, nodesIn, nodesOf, storesIn } from './traverse.js';

interface Scope {
  readonly plan: PlanIR;
  readonly loops: readonly Loop[];
  /** Each buffer in scope, with how many of `loops` lie outside its declaration. */
  readonly depths: ReadonlyMap<LogicalBuffer, number>;
  readonly written: Set<LogicalBuffer>;
}

/**
 * Checks what can be known without running the plan: scopes, bounds, and that different iterations of a write go to
 * different elements. A backend may rely on this for memory safety. The interpreter checks the remaining rules element
 * by element.
 */
export function validatePlan(plan: PlanIR): void {
  const [inputs, outputs] = [plan.inputs, plan.outputs].map((ports) => ports.map(({ buffer }) => buffer));
  const depths = new Map([...inputs, ...outputs, ...plan.temporaries].map((buffer) => [buffer, 0]));
  const scope: Scope = { plan, loops: [], depths, written: new Set(inputs) };
  for (const stage of plan.stages) validateStage(stage, scope);
  for (const output of outputs) demand(scope.written.has(output), `${output.name} is never written`);
}

function demand(holds: boolean, fault: string): void {
  if (!holds) throw new FFTError('INVALID_ARGUMENT', `invalid plan IR: ${fault}`);
}

function validateStage(stage: Stage, outer: Scope): void {
  const loops = [...outer.loops, ...stage.loops, ...(stage.kind === 'butterfly' ? [stage.point] : [])];
  for (const [position, loop] of loops.entries()) {
    demand(Number.isInteger(loop.extent) && loop.extent > 0, `loop ${loop.name} has extent ${loop.extent}`);
    demand(loops.indexOf(loop) === position, `loop ${loop.name} is nested in itself`);
  }
  if (stage.kind !== 'tile') {
    validateExpressions(stage, { ...outer, loops });
    validateAccesses(stage, { ...outer, loops });
    return;
  }
  const depths = new Map(outer.depths);
  for (const local of stage.locals) {
    depths.set(local, loops.length);
    outer.written.delete(local);
  }
  for (const inner of stage.stages) validateStage(inner, { ...outer, loops, depths });
}

function validateExpressions(leaf: Leaf, { plan: { arithmetic }, loops }: Scope): void {
  for (const { loop } of indexesIn(leaf).flatMap(({ terms }) => terms)) {
    demand(loops.includes(loop), `loop ${loop.name} is out of scope`);
  }
  const nodes = nodesIn(leaf);
  const beforeDft = leaf.kind === 'butterfly' ? nodesOf([leaf.read]) : nodes;
  demand(!beforeDft.some(({ op }) => op === 'result'), "a DFT's result is used outside a butterfly's writes");
  if (arithmetic.kind !== 'modular') return;
  const orders = nodes.flatMap((node) => (node.op === 'root' ? [node.order] : []));
  for (const order of leaf.kind === 'butterfly' ? [leaf.point.extent, ...orders] : orders) {
    demand(arithmetic.order % order === 0, `the field has no root of order ${order}`);
  }
  for (const { op } of nodes)
    demand(!['pack', 'conj', 're', 'im', 'max', 'sqrt', 'log'].includes(op), `${op} has no meaning in a prime field`);
}

function validateAccesses(leaf: Leaf, { plan, loops, depths, written }: Scope): void {
  const [loads, stores] = [loadsIn(leaf), storesIn(leaf)];
  for (const access of [...loads, ...stores]) {
    const { buffer, gather } = access;
    demand(depths.has(buffer), `${buffer.name} is out of scope`);
    const [least, greatest] = reachOf(access);
    demand(least >= 0 && greatest < buffer.length, `an access to ${buffer.name} is out of bounds`);
    if (!gather) continue;
    const [first, last] = guardedRange(gather.index, access.guards);
    demand(first >= 0 && last < gather.table.length, `an access to ${gather.table.name} is out of bounds`);
  }
  for (const { buffer } of loads) demand(written.has(buffer), `${buffer.name} is read before it is written`);
  for (const { buffer, index, guards, gather } of stores) {
    demand(!plan.inputs.some((port) => port.buffer === buffer), `input ${buffer.name} is written`);
    demand(!gather, `a write to ${buffer.name} is not affine`);
    // A loop that a guard depends on is left out of this test, because the guard may rule out the iterations that would
    // collide. The interpreter checks such loops.
    const free = loops
      .slice(depths.get(buffer))
      .filter((loop) => loop.extent > 1 && guards.every((guard) => strideOf(guard.index, loop) === 0));
    const terms = free.map((loop) => ({ loop, stride: strideOf(index, loop) }));
    demand(isInjective(terms), `two iterations write one element of ${buffer.name}`);
    written.add(buffer);
  }
}

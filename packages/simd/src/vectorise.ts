import type { Guard, Leaf, LogicalBuffer, Loop, PlanIR, Port } from '@omnifft/core/backend';
import { type Codelet, lowerLeaf } from '@omnifft/core/backend';
import { cutLoop, indexKey } from '@omnifft/core/internal';
import { iterationsOf, loadsIn, storesIn, strideOf } from '@omnifft/core/ir';
import { type Group, groupsOf } from './groups.js';
import { LAYOUTS, type Lanes, type Layout, moveCost } from './layout.js';
import type { Machine } from './program.js';

/** A leaf with its lanes and its order of loops chosen. */
export interface VectorStage {
  readonly leaf: Leaf;
  readonly codelet: Codelet;
  readonly groups: readonly Group[];
  readonly lanes: Lanes;
  /** The leaf's other loops, outermost first. */
  readonly loops: readonly Loop[];
  /** How often the body runs. */
  readonly vectors: number;
  /** For each group, the cost of moving it once in each layout that its buffer may have. */
  readonly moves: readonly (readonly number[])[];
  /** Roughly the number of instructions that the whole stage executes. */
  readonly cost: number;
}

const CALL_COST = 30;
const GUARDED_SHARE = 0.1;

function layoutsFor(buffer: LogicalBuffer, plan: PlanIR): readonly Layout[] {
  const isPort = (port: Port): boolean => port.buffer === buffer;
  return plan.inputs.some(isPort) || plan.outputs.some(isPort) || buffer.components === 1 ? ['interleaved'] : LAYOUTS;
}

/**
 * Chooses the lane loop and the number of lanes that cost least for a leaf, counting shuffles, gathers and idle lanes.
 * The result has several stages if the leaf had to be cut at a guard's boundary or before a partial vector.
 */
export function vectorise(leaf: Leaf, plan: PlanIR, machine: Machine): VectorStage[] {
  const codelet = lowerLeaf(leaf, plan.arithmetic);
  const groups = groupsOf(codelet);
  const cut = guardBoundary(groups, leaf);
  if (cut) return cutLoop(leaf, cut.loop, [cut.at]).flatMap((part) => vectorise(part, plan, machine));
  const arithmetic = codelet.scalars.filter(({ op }) => op !== 'load').length;
  const reach = (loop: Loop): number =>
    groups.reduce((total, { access }) => total + Math.log2(1 + Math.abs(strideOf(access.index, loop))), 0);
  const ordered = leaf.loops.toSorted((a, b) => reach(b) - reach(a));

  const options = laneChoices(ordered, machine).map((lanes): VectorStage => {
    const { loop, count } = lanes;
    const loops = ordered.filter((other) => other !== loop);
    const vectors = iterationsOf(loops) * Math.ceil(loop.extent / count);
    const moves = groups.map((group) =>
      layoutsFor(group.access.buffer, plan).map((layout) => moveCost(group, layout, lanes)),
    );
    const cost = CALL_COST + vectors * moves.reduce((total, costs) => total + Math.min(...costs), arithmetic);
    return { leaf, codelet, groups, lanes, loops, vectors, moves, cost };
  });
  const best = options.reduce((a, b) => (a.cost < b.cost ? a : b));

  // Iterations left after the last whole vector are normally covered by a vector that overlaps the previous one. In a
  // stage that works in place the overlap would be transformed twice, so those iterations get their own stage.
  const { loop, count } = best.lanes;
  const ragged = loop.extent > count ? loop.extent % count : 0;
  const written = storesIn(leaf).map(({ buffer }) => buffer);
  if (ragged === 0 || !loadsIn(leaf).some(({ buffer }) => written.includes(buffer))) return [best];
  return cutLoop(leaf, loop, [loop.extent - ragged]).flatMap((part) => vectorise(part, plan, machine));
}

/**
 * Every choice of lane loop and vector width. The widest come first, because the caller keeps the later of two choices
 * that cost the same, and the narrower is preferred.
 */
function laneChoices(loops: readonly Loop[], machine: Machine): Lanes[] {
  const { lanes, fewestLanes = lanes, segmentLanes = lanes } = machine;
  const candidates = loops.length > 0 ? loops : [{ name: 'lane', extent: 1 }];
  const choices: Lanes[] = [];
  for (let count = lanes; count >= fewestLanes; count /= 2) {
    choices.push(...candidates.map((loop) => ({ loop, count, segment: Math.min(count, segmentLanes) })));
  }
  return choices;
}

/**
 * Finds where to cut a loop so that a guard has a fixed answer on each side of the cut. A guard that covers less than
 * `GUARDED_SHARE` of the accesses is cheaper left as a branch.
 */
function guardBoundary(groups: readonly Group[], leaf: Leaf): { loop: Loop; at: number } | undefined {
  const sizeOf = (some: readonly Group[]): number => some.reduce((total, { members }) => total + members.length, 0);
  for (const { index, limit } of groups.flatMap(({ access }) => access.guards)) {
    const [{ loop, stride }, other] = index.terms;
    if (other || stride !== 1 || !leaf.loops.includes(loop)) continue;
    const isSame = (guard: Guard): boolean => guard.limit === limit && indexKey(guard.index) === indexKey(index);
    if (sizeOf(groups.filter(({ access }) => access.guards.some(isSame))) >= sizeOf(groups) * GUARDED_SHARE)
      return { loop, at: index.offset < 0 ? -index.offset : limit - index.offset };
  }
  return undefined;
}

/** For each buffer, the layout that makes its loads and stores cheapest. */
export function chooseLayouts(stages: readonly VectorStage[], plan: PlanIR): Map<LogicalBuffer, Layout> {
  const costs = new Map<LogicalBuffer, number[]>();
  const blockSizes = new Map<LogicalBuffer, number>();
  for (const { groups, lanes, vectors, moves } of stages) {
    for (const [number, { access }] of groups.entries()) {
      const { buffer } = access;
      const before = costs.get(buffer);
      if (!before) blockSizes.set(buffer, lanes.count);
      // A block is one vector, so all stages must agree on its size.
      const costOf = (layout: Layout, at: number): number =>
        layout === 'blocked' && blockSizes.get(buffer) !== lanes.count ? Infinity : moves[number][at];
      costs.set(
        buffer,
        layoutsFor(buffer, plan).map((layout, at) => (before?.[at] ?? 0) + vectors * costOf(layout, at)),
      );
    }
  }
  return new Map(
    [...costs].map(([buffer, each]) => [buffer, layoutsFor(buffer, plan)[each.indexOf(Math.min(...each))]]),
  );
}

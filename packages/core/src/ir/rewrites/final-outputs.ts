import { iterationsOf } from '../affine.js';
import { load, store } from '../expressions.js';
import { forEachPosition, leavesWithLoops } from '../footprint.js';
import type { Access, Leaf, LogicalBuffer, PlanIR, Port, Stage } from '../nodes.js';
import { loadsIn, rewriteStage, storesIn } from '../traverse.js';

/**
 * Returns an equivalent plan that writes only final results to its outputs and never reads them. Intermediate values
 * move to new temporaries. A backend wants this if its outputs have a narrower range than its temporaries, because an
 * intermediate value may be far larger than the result.
 */
export function keepOutputsFinal(plan: PlanIR): PlanIR {
  return plan.outputs.reduce(keepFinal, plan);
}

function keepFinal(plan: PlanIR, { buffer: output, region }: Port): PlanIR {
  const placed = leavesWithLoops(plan.stages);
  const lastReader = placed.findLastIndex(([leaf]) => loadsIn(leaf).some(({ buffer }) => buffer === output));
  if (lastReader < 0) return plan;

  const written = new Uint8Array(output.length);
  for (const [leaf, loops] of placed.slice(lastReader)) {
    for (const access of storesIn(leaf).filter(({ buffer }) => buffer === output)) {
      forEachPosition(access, leaf.kind === 'butterfly' ? [...loops, leaf.point] : loops, (position) => {
        written[position] = 1;
      });
    }
  }
  const regionLoops = region.terms.map(({ loop }) => loop);
  const endsByWritingAll = written.reduce((count, flag) => count + flag, 0) === iterationsOf(regionLoops);

  const draft: LogicalBuffer = { ...output, name: `${output.name}Draft` };
  const moved = (access: Access): Access => (access.buffer === output ? { ...access, buffer: draft } : access);
  const finishing = new Set<Leaf>(endsByWritingAll ? placed.slice(lastReader).map(([leaf]) => leaf) : []);
  const rewrite = (stage: Stage): Stage => {
    if (stage.kind === 'tile') return { ...stage, stages: stage.stages.map(rewrite) };
    if (!finishing.has(stage)) return rewriteStage(stage, { access: moved });
    return rewriteStage(stage, {
      terminal: (node) => (node.op === 'load' ? { ...node, access: moved(node.access) } : node),
    });
  };
  const copy: Stage = { kind: 'map', loops: regionLoops, writes: [store(output, region, load(draft, region))] };
  return {
    ...plan,
    temporaries: [...plan.temporaries, draft],
    stages: [...plan.stages.map(rewrite), ...(endsByWritingAll ? [] : [copy])],
  };
}

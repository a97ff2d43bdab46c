import { describe, expect, test } from 'vitest';
import { runTilesInPlace } from '../src/ir/rewrites/in-place.js';
import { inlineSingleTiles } from '../src/ir/rewrites/inline-tiles.js';
import { forwardRoots, splitRoots } from '../src/ir/rewrites/roots.js';
import { assignStorage } from '../src/ir/rewrites/storage.js';
import { unfoldRead, unfoldWrites } from '../src/ir/rewrites/unfold.js';
import { widenTile } from '../src/ir/rewrites/widen-tile.js';
import { leavesOf, loadsIn, nodesIn, storesIn } from '../src/ir/traverse.js';
import { validatePlan } from '../src/ir/validate.js';
import { planIR } from '../src/runtime/plan-ir.js';
import { noise, relativeError, run, SMALL_TARGET } from './support.js';

const planOf = (spec, strategy) => planIR({ kind: 'fft', precision: 'f64', ...spec }, SMALL_TARGET, strategy);

function expectSameMeaning(changed, plan) {
  validatePlan(changed);
  const { buffer } = plan.inputs[0];
  const input = noise(buffer.length * buffer.components);
  expect(relativeError(run(changed, input), run(plan, input))).toBeLessThan(1e-15);
}

test.each([true, false])('widening tiles keeps the meaning, with lines left over (interleaved: %s)', (interleaved) => {
  const plan = planOf({ kind: 'rfft', shape: [13, 7], axes: [0] });
  const stages = widenTile(plan.stages[0], { loop: plan.stages[0].loops[0], width: 3, interleaved, gap: 2 });
  expect(stages.map(({ loops }) => loops.map(({ extent }) => extent))).toEqual([[2], []]);
  expectSameMeaning({ ...plan, stages }, plan);
  expectSameMeaning(inlineSingleTiles({ ...plan, stages }), plan);
});

test('a six-step transform needs no temporary once its second tile runs in place', () => {
  const plan = planOf({ shape: [256] });
  expect([plan.temporaries.length, runTilesInPlace(plan).temporaries.length]).toEqual([1, 0]);
  expectSameMeaning(runTilesInPlace(plan), plan);
});

test('a strided output is not taken for a temporary', () => {
  expect(runTilesInPlace(planOf({ shape: [256], outputStrides: [2] })).temporaries).toHaveLength(1);
});

test('splitting twiddles keeps the meaning', () => {
  const plan = planOf({ shape: [256] });
  const [tile] = widenTile(plan.stages[0], { loop: plan.stages[0].loops[0], width: 4, interleaved: true });
  const split = { ...tile, stages: tile.stages.map((leaf) => splitRoots(leaf, tile.loops, 64)) };
  const roots = (stage) => nodesIn(stage).filter(({ op }) => op === 'root').length;
  expect(roots(split)).toBe(roots(tile) + 1);
  expectSameMeaning({ ...plan, stages: [split, plan.stages[1]] }, plan);
});

test('a loop too long for one table of roots is cut in two, and keeps the meaning', () => {
  const plan = planOf({ shape: [2 ** 12] }, 'stockham');
  const [first, ...others] = plan.stages;
  const cut = splitRoots(first, [], 300);
  expect(cut.loops.map(({ extent }) => extent)).toEqual([first.loops[0].extent / 256, 256]);
  expectSameMeaning({ ...plan, stages: [cut, ...others] }, plan);
});

test('a six-step transform of three factors needs no temporary either', () => {
  const plan = planOf({ shape: [3840] });
  expect(plan.stages.length).toBeGreaterThan(2);
  expect(runTilesInPlace(plan).temporaries).toEqual([]);
  expectSameMeaning(runTilesInPlace(plan), plan);
});

test('conjugating inverse twiddles keeps the meaning', () => {
  const plan = planOf({ kind: 'ifft', shape: [60] }, 'stockham');
  const stages = plan.stages.map(forwardRoots);
  expect(stages.flatMap(nodesIn).filter(({ op }) => op === 'conj')).toHaveLength(stages.length - 1);
  expectSameMeaning({ ...plan, stages }, plan);
});

test('unfolding butterflies keeps the meaning', () => {
  const plan = planOf({ shape: [47] }, 'stockham');
  const temporaries = [...plan.temporaries];
  const stages = plan.stages.flatMap((stage) => {
    if (stage.kind !== 'butterfly') return [stage];
    const front = unfoldRead(stage, 2);
    const back = unfoldWrites(front.butterfly, 2);
    temporaries.push(front.buffer, back.buffer);
    return [front.map, back.butterfly, back.map];
  });
  expectSameMeaning({ ...plan, temporaries, stages }, plan);
});

describe('storage', () => {
  test('passes alternate between the output and one scratch slot', () => {
    const even = assignStorage(planIR({ kind: 'fft', shape: [256] }, { ...SMALL_TARGET, radices: [4] }, 'stockham'));
    const odd = assignStorage(planIR({ kind: 'fft', shape: [64] }, { ...SMALL_TARGET, radices: [4] }, 'stockham'));
    expect([even.scratch, even.runsInPlace]).toEqual([[512], true]);
    expect([odd.scratch, odd.runsInPlace]).toEqual([[128], false]);
  });

  test('an output with gaps is never scratch', () => {
    const plan = planOf({ shape: [256], outputStrides: [2] }, 'stockham');
    const { slotOf } = assignStorage(plan);
    expect(plan.temporaries.filter((buffer) => slotOf.get(buffer) < 2)).toEqual([]);
  });

  test.each([[[47]], [[97]], [[11, 39]], [[1009]]])(
    'no buffer of shape %j is read after its slot was reused',
    (shape) => {
      const plan = planOf({ kind: 'irfft', shape });
      const { slotOf } = assignStorage(plan);
      const holders = new Map([[0, plan.inputs[0].buffer]]);
      for (const leaf of leavesOf(plan.stages)) {
        for (const { buffer } of storesIn(leaf)) holders.set(slotOf.get(buffer), buffer);
        for (const { buffer } of loadsIn(leaf)) expect(holders.get(slotOf.get(buffer))).toBe(buffer);
      }
    },
  );
});

import { along } from '@omnifft/core/ir';
import { expect, test } from 'vitest';
import { threadCountersOf } from '../dist/schedule/geometry.js';
import { uniformLoopsOf } from '../dist/schedule/uniformity.js';
import { LAVAPIPE_8 } from './drivers.js';
import { DEFAULT_LIMITS, lower } from './programs/lower.js';
import { hazardsIn } from './wgsl/hazards.js';

const limitsWith = (least, most, hasSubgroupIds = true) => ({
  ...DEFAULT_LIMITS,
  subgroups: { least, most },
  hasSubgroupIds,
});
const ROWS = { kind: 'fft', shape: [3, 1024], axes: [1] };
const COLUMNS = { kind: 'fft', shape: [60, 24], axes: [0] };
const SPECS = [ROWS, COLUMNS, { kind: 'rfft', shape: [48, 960] }, { kind: 'ifft', shape: [2 ** 14] }];

test.each([4, 8, 16])('a loop that is called uniform has one counter in each subgroup of %i', (lanes) => {
  let checked = 0;
  const dispatches = SPECS.flatMap((spec) => lower(spec, true, { limits: limitsWith(lanes, lanes) }).dispatches);
  for (const { geometry, instructions } of dispatches) {
    for (const block of new Set(instructions.flatMap((each) => each.block ?? each.reference?.block ?? []))) {
      for (const loop of uniformLoopsOf(block, geometry, lanes)) {
        const counters = Array.from({ length: geometry.threads }, (_, thread) =>
          threadCountersOf(geometry, block, thread).valueOf(along(loop)),
        );
        expect(geometry.threads % lanes).toBe(0);
        expect(counters).toEqual(counters.map((_, thread) => counters[thread - (thread % lanes)]));
        checked++;
      }
    }
  }
  expect(checked).toBeGreaterThan(4);
});

test.each([ROWS, COLUMNS])('twiddles are loaded for a subgroup only if its size is fixed and probed: %j', (spec) => {
  const shaderOf = (limits, failed) => lower(spec, true, { limits, failed }).shaders[0];
  const { code, features } = shaderOf(limitsWith(8, 8));
  expect(code).toMatch(/entry\(\d+u, t\d+First/);
  expect(features).toContain('shuffles');
  expect(hazardsIn(code)).toEqual([]);
  for (const other of [
    shaderOf(limitsWith(4, 8)),
    shaderOf(limitsWith(8, 8, false)),
    shaderOf(limitsWith(8, 8), ['shuffles']),
  ])
    expect(other.code).not.toContain('subgroup');
});

test('with subgroup_id, a kernel that only shuffles needs no barrier and no workgroup memory', () => {
  const codeOf = (limits) => lower({ kind: 'fft', shape: [64, 16], axes: [1] }, true, { limits }).shaders[0].code;
  expect(codeOf(limitsWith(8, 32))).not.toMatch(/workgroupBarrier|var<workgroup>/);
  expect(codeOf(limitsWith(8, 32, false))).toMatch(/workgroupBarrier.*atomicAdd/s);
});

test.skipIf(LAVAPIPE_8.skipped)('such kernels are right on lavapipe, where they are the default', async () => {
  const outcomes = await LAVAPIPE_8.run('plans.js', [{ plans: [[ROWS], [COLUMNS]] }]);
  expect(outcomes).toHaveLength(2);
  for (const { error, schedule } of outcomes) {
    expect(error).toBeLessThan(5e-7);
    expect(schedule).toMatch(/^\s*dispatch 1: .*<memory>/);
  }
});

import { describe, expect, test } from 'vitest';
import { currentLavapipeEnv } from '../../../scripts/devices/webgpu.devices.js';
import { worksInPlace } from '../dist/schedule/in-place.js';
import { inProcess, LAVAPIPE_8 } from './drivers.js';
import { lower } from './programs/lower.js';

const rows = (kind, count, length, more) => ({ kind, shape: [count, length], axes: [1], ...more });

describe.skipIf(LAVAPIPE_8.skipped)('counted at the WebGPU API', () => {
  const run = (part, cases) =>
    inProcess([process.execPath, '--expose-gc'], currentLavapipeEnv(8))('waste.js', { part, cases });

  test('a plan that only encodes holds only tables, and explain() counts every byte', async () => {
    const [{ encoded, used, left }] = await run('memory');
    const { tables } = encoded;
    expect(encoded).toEqual({
      tables,
      scratch: 0,
      staging: 0,
      readback: 0,
      resident: 0,
      held: tables,
      counted: tables,
    });
    expect(tables).toBeLessThan(2 ** 14);
    expect(used[0]).toMatchObject({ staging: 4096, readback: 2048, resident: 4096 });
    for (const { held, counted } of used) expect(held).toBe(counted);
    expect(left).toBe(0);
  });

  test('in place, a plan has a copy only if its lines would overwrite each other', async () => {
    const cases = [
      [rows('fft', 37, 256), [1, 1]],
      [rows('fft', 37, 16), [1, 1]],
      [rows('fft', 300, 8), [1, 1], 'stockham'],
      [{ kind: 'fft', shape: [24, 40], axes: [0] }, [1, 1]],
      [rows('fft', 37, 24, { layout: 'split' }), [1, 1]],
      [rows('fft', 37, 24, { precision: 'f16' }), [1, 1]],
      [rows('rfft', 200, 32, { inputStrides: [34, 1] }), [1, 1]],
      [rows('irfft', 200, 32, { outputStrides: [34, 1] }), [1, 1]],
      [{ kind: 'fft', shape: [32, 32] }, [2, 2]],
      [rows('rfft', 200, 32), [1, 2]],
      [rows('fft', 200, 8, { outputStrides: [1, 200] }), [1, 2]],
    ];
    const outcomes = await run(
      'inPlace',
      cases.map(([spec, , strategy]) => ({ spec, strategy })),
    );
    expect(outcomes).toEqual(
      cases.map(([, dispatches]) => ({ dispatches, error: expect.closeTo(0, 6), changed: true })),
    );
  }, 120_000);

  test('bind groups are made once for each pair of buffers, in a bounded cache that keeps no buffer alive', async () => {
    const [{ firstUses, ...outcome }] = await run('bindGroups');
    expect(firstUses).toBeGreaterThan(0);
    expect(outcome).toEqual({
      frames: 0,
      afterManyOthers: { keptInUse: 0, unused: firstUses / 2 },
      collected: [true, true],
      stillCached: true,
    });
  });

  test('encode names the limit that a plan is too large for', async () => {
    expect(await run('tooLarge')).toEqual([
      expect.stringMatching(
        /^UNSUPPORTED: .*134217856 bytes.* maxStorageBufferBindingSize is 134217728; .*requiredLimits/,
      ),
    ]);
  });

  test('staging that could not be made is made again by the next run, and then kept', async () => {
    expect(await run('failedStaging')).toEqual([{ results: ['INVALID_ARGUMENT', [3, 0, -1, 0]], laterAllocations: 0 }]);
  });
});

test.each([2, 17, 60, 97, 202, 1000, 1009, 1024, 4096])('one pass over rows of %i works in place', (length) => {
  const { plan, dispatches, sizes } = lower(rows('fft', 50, length), true);
  expect(dispatches).toHaveLength(1);
  expect(worksInPlace(dispatches[0], plan.inputs[0].buffer, plan.outputs[0].buffer, sizes)).toBe(true);
});

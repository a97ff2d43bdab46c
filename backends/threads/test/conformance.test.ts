import { listCases, runConformance } from '@omnifft/conformance';
import { threads } from '@omnifft/threads';
import { expect, test } from 'vitest';

/** The kernels are those of `wasm`, which runs every case. So the slowest groups run only one case in so many here. */
const EVERY = { 'small-lengths': 5, 'large-lengths': 5, strategies: 11, trig: 3 };

test.each([...new Set(listCases(threads).map(({ group }) => group))])('%s', async (group) => {
  let seen = 0;
  const report = await runConformance(threads, {
    filter: (info) => info.group === group && seen++ % (EVERY[group] ?? 1) === 0,
    onProgress: () => new Promise(setImmediate),
  });
  expect(report.cases.filter(({ passed }) => !passed)).toEqual([]);
  expect(report).toMatchObject({ passed: true, omitted: [] });
});

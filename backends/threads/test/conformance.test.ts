import { listCases, runConformance } from '@omnifft/conformance';
import { threads } from '@omnifft/threads';
import { expect, test } from 'vitest';

/** The kernels are those of `wasm`, which runs every case. The three dearest groups run every fifth case here. */
const THINNED = ['small-lengths', 'large-lengths', 'strategies'];

test.each([...new Set(listCases(threads).map(({ group }) => group))])('%s', async (group) => {
  let seen = 0;
  const report = await runConformance(threads, {
    filter: (info) => info.group === group && (!THINNED.includes(group) || seen++ % 5 === 0),
    onProgress: () => new Promise(setImmediate),
  });
  expect(report.cases.filter(({ passed }) => !passed)).toEqual([]);
  expect(report).toMatchObject({ passed: true, omitted: [] });
});

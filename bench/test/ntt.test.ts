import { expect, test } from 'vitest';
import { omnifftBackends } from '../dist/contestants/omnifft-plan.js';
import { loadContestants, runBenchmark } from '../dist/index.js';
import { noble } from '../dist/ntt/noble.js';
import { BRIEF_METHOD, workloadOf } from './helpers.js';

test('noble and wasm pass the exact check, and one wrong bin in the last row fails it', async () => {
  const ours = (await omnifftBackends('0')).filter(({ name }) => name === 'wasm');
  const { contestants } = await loadContestants([noble, ...ours]);
  const wasm = contestants.get('wasm');
  const corrupted = {
    ...wasm,
    async plan(workload) {
      const prepared = await wasm.plan(workload);
      return { ...prepared, read: () => prepared.read().with(-7, 1) };
    },
  };
  const workload = workloadOf('ntt', 'modular', [256], 3);
  const { measurements } = await runBenchmark(
    { workload },
    new Map([...contestants, ['corrupted', corrupted]]),
    BRIEF_METHOD,
  );
  const outcomes = measurements.map(({ contestant, status }) => `${contestant} ${status}`);
  expect(outcomes).toEqual(['noble ok', 'noble ok', 'wasm ok', 'corrupted wrong']);
});

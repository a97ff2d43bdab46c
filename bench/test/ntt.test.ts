import { expect, test } from 'vitest';
import { omnifftBackends } from '../dist/contestants/omnifft-plan.js';
import { loadRoster, runHeat } from '../dist/index.js';
import { noble } from '../dist/ntt/noble.js';
import { BRIEF_METHOD, workloadOf } from './helpers.js';

test('noble and wasm pass the exact check, and one wrong bin in the last row fails it', async () => {
  const ours = (await omnifftBackends('0')).filter(({ name }) => name === 'wasm');
  const { contestants } = await loadRoster([noble, ...ours]);
  const wasm = contestants.get('wasm');
  const spoilt = {
    ...wasm,
    async plan(workload) {
      const trial = await wasm.plan(workload);
      return { ...trial, read: () => trial.read().with(-7, 1) };
    },
  };
  const workload = workloadOf('ntt', 'modular', [256], 3);
  const { measurements } = await runHeat({ workload }, new Map([...contestants, ['spoilt', spoilt]]), BRIEF_METHOD);
  const outcomes = measurements.map(({ contestant, status }) => `${contestant} ${status}`);
  expect(outcomes).toEqual(['noble ok', 'noble ok', 'wasm ok', 'spoilt wrong']);
});

import { listCases, runConformance } from '@omnifft/conformance';
import { tfjsBackend } from '@omnifft/tfjs';
import { expect, test } from 'vitest';
import { held, tf } from './support.js';

/** Runs every `step`th case of each group, up to `maxLength`. With TFJS_CONFORMANCE=all it runs every case. */
export function testConformance({ step, maxLength }) {
  const all = process.env.TFJS_CONFORMANCE === 'all';
  const backend = tfjsBackend(tf);
  const cases = listCases(backend).filter(({ length }) => all || length <= maxLength);
  test.each([...new Set(cases.map(({ group }) => group))])(
    'conforms and leaks nothing: %s',
    { timeout: all ? 0 : 300_000 },
    async (group) => {
      const before = held();
      const chosen = cases
        .filter((info) => info.group === group)
        .filter((_, place) => all || place % step(group) === 0);
      const report = await runConformance(backend, {
        filter: (info) =>
          info.group === group && chosen.some(({ name, strategy }) => name === info.name && strategy === info.strategy),
        onProgress: () => new Promise(setImmediate),
      });
      expect(report.cases.flatMap(({ name, failure }) => (failure ? [`${name}: ${failure.message}`] : []))).toEqual([]);
      expect(report.passed).toBe(true);
      expect(report.device).toContain(`its ${tf.getBackend()} backend`);
      expect(held()).toEqual(before);
    },
  );
}

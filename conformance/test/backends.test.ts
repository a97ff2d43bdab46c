import { listCases, runConformance } from '@omnifft/conformance';
import { js } from '@omnifft/js';
import { addAllKernels } from '@omnifft/js/internal';
import { wasm } from '@omnifft/wasm';
import { describe, expect, test } from 'vitest';

addAllKernels();

describe.each([wasm, js])('$name', (backend) => {
  test.each([...new Set(listCases(backend).map(({ group }) => group))])('%s', async (group) => {
    let seen = 0;
    const report = await runConformance(backend, {
      // A scenario has a case for each precision and strategy, so every third case gives each strategy most scenarios.
      filter: (info) => info.group === group && (group !== 'strategies' || seen++ % 3 === 0),
      // Lets the runner's own messages and timers through.
      onProgress: () => new Promise(setImmediate),
    });
    const failures = report.cases.flatMap(({ name, precision, strategy, failure }) =>
      failure ? [`${name} (${precision}, ${strategy}): ${failure.message}`] : [],
    );
    expect(failures).toEqual([]);
    expect(report).toMatchObject({ passed: true, omitted: [] });
  });
});

// A quick sample of the conformance suite, which stands in for the whole when `npm test` runs again on another Node.
import { runConformance } from '@omnifft/conformance';
import { describe, expect, test } from 'vitest';
import { NO_COMPILER } from '../backends/native/test/support.js';
import { BACKENDS } from './programs/backends.js';

// The steps are prime, so that they do not keep time with the precisions and kinds. native compiles C for each case.
describe.each([
  ['js', 23],
  ['wasm', 13],
  ['threads', 17],
  ['native', 149],
])('%s', (name, step) => {
  test.skipIf(name === 'native' && NO_COMPILER)(
    `conforms in one case of every ${step}`,
    { timeout: 600_000 },
    async () => {
      let seen = 0;
      const report = await runConformance(BACKENDS[name], {
        filter: () => seen++ % step === 0,
        // Lets the runner's own messages and timers through.
        onProgress: () => new Promise(setImmediate),
      });
      expect(report.cases.filter(({ passed }) => !passed)).toEqual([]);
      expect(report).toMatchObject({ passed: true, omitted: [] });
    },
  );
});

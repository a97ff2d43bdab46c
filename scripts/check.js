// The quick check for everyday work. `npm test` runs everything.
import { prepare } from './prepare.js';
import { attemptScript, step } from './shell.js';

/** Tests that need no browser, driver, compiler or peer, and that take seconds. */
const QUICK_TESTS = [
  'packages/core/test/',
  'packages/simd/test/',
  'packages/omnifft/test/',
  'backends/js/test/',
  'backends/wasm/test/',
  ...['docs', 'exports', 'imports'].map((name) => `test/${name}.test.ts`),
];
/** Of those, the tests whose arrays must be long. */
const SLOW_TESTS = '**/event-loop.test.ts';

prepare();
step('Linting', 'npm run lint');
step('Type-checking', 'npm run typecheck');
process.exit(attemptScript('node_modules/vitest/vitest.mjs', ['run', '--exclude', SLOW_TESTS, ...QUICK_TESTS]));

import { beforeAll } from 'vitest';
import { testConformance } from './conformance-suite.js';
import { useBackend } from './support.js';
import { SPECS, testKernels, testTensors } from './tensor-suite.js';

beforeAll(() => useBackend('cpu'));

// An odd step goes round the four kinds, which the lists of lengths take in turn.
testConformance({
  step: (group) => (['small-lengths', 'strategies', 'trig'].includes(group) ? 3 : 1),
  maxLength: 2 ** 14,
});
testTensors(SPECS);
testKernels();

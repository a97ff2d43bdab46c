import { beforeAll } from 'vitest';
import { testConformance } from './conformance-suite.js';
import { useBackend } from './support.js';
import { SPECS, testKernels, testTensors } from './tensor-suite.js';

beforeAll(() => useBackend('cpu'));

// The cases for lengths cycle through the four kinds of transform, so an odd step samples all four.
testConformance({
  step: (group) => (['small-lengths', 'strategies', 'trig'].includes(group) ? 3 : 1),
  maxLength: 2 ** 14,
});
testTensors(SPECS);
testKernels();

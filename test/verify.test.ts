import { expect, test } from 'vitest';
import { BACKEND_NAMES, isSkipped, runOn } from './backends.js';

for (const backend of BACKEND_NAMES) {
  test.skipIf(isSkipped(backend))(`verify passes ${backend}, and catches a fault in it`, async () => {
    const faulty = expect.stringMatching(`^UNSUPPORTED: the plan failed verification on ${backend}`);
    const outcome = { verified: true, startsZeroed: true, faulty };
    expect(await runOn(backend, 'verify.js')).toEqual([outcome, outcome]);
  });
}

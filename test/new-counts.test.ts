import { expect, test } from 'vitest';
import { isSkipped, runOn } from './backends.js';

for (const backend of ['wasm', 'threads', 'native', 'webgpu']) {
  test.skipIf(isSkipped(backend))(
    `on ${backend}, a new count or length compiles nothing`,
    { timeout: 300_000 },
    async () => {
      const nothing = { compiled: 0, isRight: true };
      expect(await runOn(backend, 'new-counts.js')).toEqual({
        rfft: nothing,
        stft: nothing,
        istft: nothing,
        convolve: nothing,
        repeated: { isCompiled: true, hasSameBits: true },
      });
    },
  );
}

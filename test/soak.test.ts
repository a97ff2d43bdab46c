import { expect, test } from 'vitest';
import { runInNode } from './display.js';

const SIZES = process.env.SOAK === 'full' ? 5000 : 500;
const MIB = 2 ** 20;

/** External memory steps by one arena of 16 MiB, which comes and goes. Only resident size counts WebAssembly code. */
const MOST_GROWTH = { heapUsed: 1.5 * MIB, external: 17 * MIB, rss: 24 * MIB };

test(`${20 * SIZES} calls over ${SIZES} sizes hold memory flat`, { timeout: 3_600_000 }, async () => {
  const { calls, wrong, readings } = await runInNode('soak.js', { argument: { sizes: SIZES } });
  expect({ calls, wrong }).toEqual({ calls: 20 * SIZES, wrong: 0 });
  // By the third of ten readings the plan caches are full.
  for (const [kind, most] of Object.entries(MOST_GROWTH)) {
    expect(readings.at(-1)[kind] - readings[2][kind], `${kind} in ${JSON.stringify(readings)}`).toBeLessThan(most);
  }
});

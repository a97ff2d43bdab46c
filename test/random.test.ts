import { planSync } from 'omnifft/sync';
import { expect, test } from 'vitest';
import { BACKEND_NAMES, isSkipped, runOn } from './backends.js';
import { FLOAT_KINDS, MODULAR_KINDS } from './programs/random/specs.js';

// For more: RANDOM_PROBLEMS=500 RANDOM_SEED=1000 RANDOM_ELEMENTS=20000 npx vitest run test/random.test.ts -t wasm
// A failure names its seed, and RANDOM_PROBLEMS=1 with that seed repeats it.
const { RANDOM_PROBLEMS, RANDOM_SEED, RANDOM_ELEMENTS } = process.env;

/** Few where each plan waits for a compiler. */
const COUNTS = { js: 57, wasm: 57, threads: 19, native: 5, webgpu: 3, webgl: 4, tfjs: 16 };
/** Small where a software driver compiles, since a long line's shader may take it a minute. */
const ELEMENTS = { webgpu: 64, webgl: 64 };

test('problems are drawn of every kind', () => {
  const kinds = Object.keys({ ...FLOAT_KINDS, ...MODULAR_KINDS }).map((kind) => `'${kind}'`);
  expect(() => planSync({ kind: 'all' })).toThrow(`one of ${kinds.join(', ')}; received`);
});

for (const [place, backend] of BACKEND_NAMES.entries()) {
  test.skipIf(isSkipped(backend))(`${backend} agrees with the interpreter`, { timeout: 3_600_000 }, async () => {
    const count = Number(RANDOM_PROBLEMS ?? COUNTS[backend]);
    // Unless told a seed, each backend has problems of its own.
    const seed = Number(RANDOM_SEED ?? 100 * place);
    const elements = Number(RANDOM_ELEMENTS ?? ELEMENTS[backend] ?? 1024);
    const outcome = await runOn(backend, 'random/main.js', { seed, count, elements });
    expect(outcome).toEqual({ agreed: count, failures: [] });
  });
}

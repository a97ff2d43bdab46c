import { createPlan } from '@omnifft/core';
import { threads } from '@omnifft/threads';
import { wasm } from '@omnifft/wasm';

const SPEC = { kind: 'fft', shape: [1024, 1024] };

/** A large transform on two workers, compared with `wasm`. */
export default async function main() {
  const signal = Float32Array.from({ length: 2 * 1024 * 1024 }, (_, at) => Math.sin(at));
  try {
    const plan = await createPlan(threads, SPEC, { threads: 2 });
    const actual = await plan.run(signal);
    const expected = await (await createPlan(wasm, SPEC)).run(signal);
    return {
      onWorkers: plan.explain().includes('2 workers'),
      right: actual.every((value, at) => value === expected[at]),
    };
  } catch ({ code, message }) {
    return { code, message };
  }
}

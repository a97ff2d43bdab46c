import type { Arithmetic, Costs } from '@omnifft/core/backend';

/** With 16-byte vectors, in f32. Each doubling of the width adds a half. */
const NARROW_FLOPS = 52e9;

/** For a plan that is in the cache. A call through koffi takes as long as a transform of 64 points. */
export function costsAt(vectorBytes: number, { kind }: Arithmetic): Costs {
  const flops = NARROW_FLOPS * 1.5 ** Math.log2(vectorBytes / 16);
  return { dispatch: 5.5e-8, flops: kind === 'f32' ? flops : flops / 2, cachesBuilds: true };
}

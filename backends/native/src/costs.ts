import type { Arithmetic, Costs } from '@omnifft/core/backend';

/** Operations a second in f32 with 16-byte vectors. Each doubling of the width multiplies this by 1.5. */
const NARROW_FLOPS = 52e9;

/**
 * The costs of a plan that is already compiled. `dispatch` is one call through koffi, which takes about as long as a
 * transform of 64 points.
 */
export function costsAt(vectorBytes: number, { kind }: Arithmetic): Costs {
  const flops = NARROW_FLOPS * 1.5 ** Math.log2(vectorBytes / 16);
  return { dispatch: 5.5e-8, flops: kind === 'f32' ? flops : flops / 2, cachesBuilds: true };
}

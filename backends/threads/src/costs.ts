import type { Arithmetic, Costs, Settings } from '@omnifft/core/backend';

/** The speed that each further core adds, as a share of one core's. Batches gain more, and one long line less. */
const EFFICIENCY = 0.5;
/** A few cores use all the bandwidth of main memory, so it grows no further than this. */
const MOST_BANDWIDTH_GAIN = 4;

/**
 * The costs of `wasm`, with arithmetic and memory traffic shared among the cores. `transfer` gains nothing, because the
 * calling thread alone copies host arrays.
 */
export function costsOn(
  cores: number,
  hasWorkers: boolean,
  { kind }: Arithmetic,
  { threads = cores }: Settings,
): Costs {
  const gain = 1 + EFFICIENCY * (Math.min(threads, cores) - 1);
  return {
    startup: hasWorkers ? 0 : 0.15,
    dispatch: 2e-4,
    flops: gain * (kind === 'f32' ? 45e9 : 22e9),
    bandwidth: Math.min(gain, MOST_BANDWIDTH_GAIN) * 20e9,
    transfer: 20e9,
  };
}

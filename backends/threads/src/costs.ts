import type { Arithmetic, Costs, Settings } from '@omnifft/core/backend';

/** What each core after the first adds, as a share of the first: more for a batch, and less for one line. */
const EFFICIENCY = 0.5;
/** A few cores use all the bandwidth of main memory. */
const MOST_BANDWIDTH_GAIN = 4;

/** Those of `wasm`, shared among the cores. The calling thread alone copies host arrays. */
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

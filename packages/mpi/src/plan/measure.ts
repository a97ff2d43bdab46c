import type { MpiJob } from '../job/mpi-job.js';
import type { Exchange, RunOptions } from '../types.js';
import type { Values } from '../values.js';
import type { Pipeline } from './pipeline.js';

/** The first also touches the memory and warms the code. */
const TRIALS = 3;
/** A smaller gain is as likely to be noise. */
const OVERRULING_RATIO = 0.9;

/** The least seconds of a few runs, each as long as its slowest rank. All ranks get the same figure. */
export async function timeRuns(job: MpiJob, pipeline: Pipeline, data: Values, { signal }: RunOptions): Promise<number> {
  let best = Infinity;
  for (let trial = 0; trial < TRIALS; trial++) {
    const start = performance.now();
    await pipeline.run(data, data, { signal });
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  // A run ends in a meeting, so the ranks' clocks covered the same span, and any one of them will do.
  return job.communicator.gather(best)[0];
}

/** The model's choice stands unless another is clearly faster. */
export function fastest(seconds: ReadonlyMap<Exchange, number>, modelled: Exchange): Exchange {
  const [best, least] = [...seconds].reduce((a, b) => (b[1] < a[1] ? b : a));
  return least < OVERRULING_RATIO * (seconds.get(modelled) ?? Infinity) ? best : modelled;
}

import type { MpiJob } from '../job/mpi-job.js';
import type { Exchange, RunOptions } from '../types.js';
import type { Values } from '../values.js';
import type { Pipeline } from './pipeline.js';

/** Several runs are timed, because the first also pays for page faults and for warming up the code. */
const TRIALS = 3;
/**
 * An exchange replaces the model's choice only if it takes less than this fraction of the time. A smaller gain is as
 * likely to be noise.
 */
const OVERRULING_RATIO = 0.9;

/**
 * The shortest time of a few runs, in seconds. A run lasts until its slowest rank ends. All ranks get the same figure.
 */
export async function timeRuns(job: MpiJob, pipeline: Pipeline, data: Values, { signal }: RunOptions): Promise<number> {
  let best = Infinity;
  for (let trial = 0; trial < TRIALS; trial++) {
    const start = performance.now();
    await pipeline.run(data, data, { signal });
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  // Every run ends with an agreement, so all ranks timed nearly the same span. They all take rank 0's figure, so that
  // they make the same choice.
  return job.communicator.gather(best)[0];
}

/** The model's choice stands unless another is clearly faster. */
export function fastest(seconds: ReadonlyMap<Exchange, number>, modelled: Exchange): Exchange {
  const [best, least] = [...seconds].reduce((a, b) => (b[1] < a[1] ? b : a));
  return least < OVERRULING_RATIO * (seconds.get(modelled) ?? Infinity) ? best : modelled;
}

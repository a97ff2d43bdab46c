import { complex, fft, fftn, real, rfft, rfftn } from 'omnifft/sync';
import { type ContestantLoader, type PreparedTransform, timeLoop } from '../contestant.js';
import { FUNCTION_CONTESTANT } from '../suites.js';
import { arrayLayout, type Samples, type Workload } from '../workload.js';

export function omnifftFunction(version: string): ContestantLoader {
  return {
    name: FUNCTION_CONTESTANT,
    ours: true,
    load: async () => ({ version, description: 'omnifft/sync, with its checks, copies and new result', plan }),
  };
}

/** The functions have no planning step: the first call makes a plan, and later calls find it in the cache. */
function plan(workload: Workload): PreparedTransform {
  let transform: () => ArrayLike<number>;
  let spectrum: ArrayLike<number> = [];
  return {
    write(samples) {
      transform = usualCall(workload, samples);
    },
    time: timeLoop((repetitions) => {
      for (let i = 0; i < repetitions; i++) spectrum = transform();
    }),
    read: () => spectrum,
  };
}

/** The call as a user would write it, with no options unless the workload needs them. */
function usualCall(workload: Workload, samples: Samples): () => ArrayLike<number> {
  const { shape, axes } = arrayLayout(workload);
  if (workload.kind === 'fft') {
    const x = complex(samples, shape);
    return axes.length === 1 ? () => fft(x).data : () => fftn(x, { axes }).data;
  }
  const x = shape.length === 1 ? samples : real(samples, shape);
  return axes.length === 1 ? () => rfft(x).data : () => rfftn(x, { axes }).data;
}

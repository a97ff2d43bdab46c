// The problems whose map stages are printed for the streams. No spec describes most of them.
import type { PlanIR, Target } from '@omnifft/core/backend';
import {
  channelizeProblem,
  draftPlan,
  inverseShortTimeOf,
  overlapAddProblem,
  partitionedProblem,
  partitionSteps,
  range,
  stftProblem,
} from '@omnifft/core/internal';

const FLAGS = [false, true];
/** A step of a long convolver has a shape for each number of products that it sums. */
const MOST_PRODUCTS = 8;

export function streamSamples(target: Target): PlanIR[] {
  const convolvers = [
    ...[1, 2, 3, 16].map((blocks) => partitionedProblem(new Float64Array(128 * blocks), 128, 'f32')),
    ...range(MOST_PRODUCTS).flatMap((at) => Object.values(partitionSteps(1024, at + 1, 'f32'))),
  ];
  const frames = FLAGS.flatMap((complex) =>
    [{ nFft: 512 }, { nFft: 400 }, { nFft: 512, frameLength: 400 }].flatMap((lengths) => [
      stftProblem({ kind: 'stft', shape: [lengths.frameLength ?? lengths.nFft], center: false, complex, ...lengths }),
      overlapAddProblem(inverseShortTimeOf({ complex, ...lengths }), 'f32'),
    ]),
  );
  const channelizers = [16, 64].map((channels) =>
    channelizeProblem({ kind: 'channelize', shape: [32 * channels], channels }, 16),
  );
  return [...convolvers, ...frames, ...channelizers].map((problem) => draftPlan(problem, { target }).ir);
}

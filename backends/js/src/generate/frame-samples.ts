// The problems whose map stages are printed for the transforms of frames. A transform's first and last stages depend on
// its length, and the stages after those do not, so the two are varied separately.
import type { PlanSpec } from '@omnifft/core';

const FLAGS = [false, true];
/** Even, odd, prime and awkward. */
const LENGTHS = [64, 10, 22, 30, 58, 2048, 31, 33, 49, 169, 295, 321, 441, 97, 227, 3 * 97, 2 * 227, 7 * 11 * 13, 1102];
/** A sum has up to eight terms in an iteration, and a shape for each count. */
const COUNTS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 40, 65];

const transforms = LENGTHS.flatMap((nFft) =>
  FLAGS.flatMap((complex): PlanSpec[] => [
    ...FLAGS.map((center) => ({ kind: 'spectrogram', shape: [10 * nFft], nFft, complex, center }) as const),
    { kind: 'stft', shape: [10 * nFft], nFft, complex },
    { kind: 'csd', shape: [10 * nFft], frameLength: nFft, complex },
    { kind: 'welch', shape: [10 * nFft], frameLength: nFft, complex },
  ]),
);

const framings = FLAGS.flatMap((complex) =>
  [{}, { padMode: 'reflect' as const }, { center: false }].flatMap((padding) =>
    FLAGS.flatMap((padEnd) =>
      [64, 50].flatMap((frameLength) =>
        [64, 999].map(
          (length): PlanSpec => ({ kind: 'stft', shape: [length], nFft: 64, frameLength, complex, padEnd, ...padding }),
        ),
      ),
    ),
  ),
);

/** The overlapped sum has a shape for each pattern of guards on its terms, so only the usual overlaps are printed. */
const inverses = FLAGS.flatMap((complex) =>
  [{ hop: 256 }, { hop: 128 }, { frameLength: 400, hop: 160 }].flatMap((overlap) =>
    FLAGS.flatMap((padEnd) =>
      [10_240, 10_250, 10_300, 10_350, 10_390].map(
        (length): PlanSpec => ({ kind: 'istft', shape: [length], nFft: 512, complex, padEnd, ...overlap }),
      ),
    ),
  ),
);

const features = ([1, 2] as const).flatMap((power) =>
  COUNTS.flatMap((nMels) =>
    [undefined, 80].map((topDb): PlanSpec => ({ kind: 'mfcc', shape: [999], nFft: 64, power, nMels, topDb })),
  ),
);

/** The search for the loudest band has a shape for each number of values up to 16. */
const maxima = Array.from(
  { length: 16 },
  (_, at): PlanSpec => ({ kind: 'mfcc', shape: [1], nFft: 64, nMels: at + 1, topDb: 80 }),
);

const averages = (['welch', 'csd'] as const).flatMap((kind) =>
  FLAGS.flatMap((complex): PlanSpec[] => [
    ...[64, 2048].map((frameLength) => ({ kind, shape: [9999], frameLength, complex, detrend: 'linear' }) as const),
    ...(['mean', 'median'] as const).flatMap((average) =>
      COUNTS.map((frames) => ({ kind, shape: [16 * frames], frameLength: 16, hop: 16, complex, average })),
    ),
  ]),
);

export const FRAME_SAMPLES: readonly PlanSpec[] = [
  ...transforms,
  ...framings,
  ...inverses,
  ...features,
  ...maxima,
  ...averages,
];

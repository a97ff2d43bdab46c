// The problems whose map stages are printed for filters, for transforms of symmetric data and for direct convolution.
import type { PlanSpec } from '@omnifft/core';

const FLAGS = [false, true];
/** One length for each way in which a rule can begin or end a transform: even, odd and prime, and products of those. */
const LENGTHS = [2, 3, 4, 6, 9, 11, 12, 22, 23, 39, 46, 62, 227, 228, 291, 454, 681, 908, 1001, 1023];

const linesOf = (length: number): number[][] => [[length], [length, 3]];

export const FILTER_SAMPLES: readonly PlanSpec[] = [1, ...LENGTHS].flatMap((length): PlanSpec[] => [
  ...[0, 1 / length].map((bias) => ({ kind: 'fht', shape: [length], dln: 1, mu: 0, bias }) as const),
  ...linesOf(length).flatMap((shape): PlanSpec[] => [
    { kind: 'hilbert', shape, axis: 0 },
    ...FLAGS.flatMap((complex): PlanSpec[] => [
      { kind: 'resample', shape, num: 64, axis: 0, complex },
      { kind: 'resample', shape: shape.with(0, 60), num: length, axis: 0, complex },
    ]),
  ]),
]);

const hermitian = (['hfft', 'ihfft'] as const).flatMap((kind) =>
  [1, ...LENGTHS].flatMap((length) => [...linesOf(length), [6, length]].map((shape) => ({ kind, shape }))),
);

/** Type 1 has a period of 2(n ± 1), and so needs further lengths. A batch changes the stages that handle the end points. */
const TRIG_SHAPES = [...LENGTHS.map((length) => [length]), [1237], ...[2, 30, 194].flatMap(linesOf)];

const trigonometric = (['dct', 'dst'] as const).flatMap((kind) =>
  ([1, 2, 3, 4] as const).flatMap((type) =>
    (['backward', 'ortho'] as const).flatMap((norm) =>
      FLAGS.flatMap((orthogonalize) =>
        TRIG_SHAPES.map((shape) => ({ kind, type, norm, orthogonalize, shape, axes: [0] })),
      ),
    ),
  ),
);

export const SYMMETRIC_SAMPLES: readonly PlanSpec[] = [...hermitian, ...trigonometric];

/** A sum has up to 16 terms in an iteration, and a shape for each count of products and of partial sums. */
const COUNTS = Array.from({ length: 16 }, (_, at) => at + 1);
const KERNEL_SHAPES = COUNTS.flatMap((count) => [[count], [16 * count], [count, 2], [count, 1], [count, count]]);

export const DIRECT_SAMPLES: readonly PlanSpec[] = (['convolve', 'correlate'] as const).flatMap((kind) =>
  FLAGS.flatMap((complex): PlanSpec[] => {
    const direct = { kind, complex, method: 'direct' } as const;
    return [
      ...KERNEL_SHAPES.map((kernelShape) => ({ ...direct, shape: kernelShape.map(() => 300), kernelShape })),
      { ...direct, shape: [300], kernel: COUNTS },
    ];
  }),
);

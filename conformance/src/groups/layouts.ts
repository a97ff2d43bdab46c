import type { FourierSpec } from '@omnifft/core';
import { againstOracle, type Group, MAIN_KINDS } from '../harness/scenario.js';
import {
  broadcast,
  columnMajor,
  dense,
  type Layout,
  laidOut,
  overlapping,
  padded,
  reversed,
  shifted,
  spaced,
} from '../harness/strided.js';

type Extent = Pick<FourierSpec, 'shape' | 'axes'>;

// biome-ignore format: one line for each number of axes
const AXES_OF_RANK_THREE = [
  [0], [1], [2],
  [0, 1], [1, 0], [0, 2], [2, 0], [1, 2], [2, 1],
  [0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0],
];

/** Batch sizes just off the widths of SIMD vectors and tiles, so that a partial vector or tile is left over. */
const AWKWARD_COUNTS = [2, 3, 5, 7, 9, 17, 33];

const EXTENTS: readonly Extent[] = [
  ...AXES_OF_RANK_THREE.map((axes) => ({ shape: [6, 5, 8], axes })),
  ...AWKWARD_COUNTS.map((rows) => ({ shape: [rows, 32], axes: [1] })),
  ...AWKWARD_COUNTS.map((columns) => ({ shape: [60, columns], axes: [0] })),
  { shape: [4, 9, 6], axes: [-1, -3] },
  { shape: [1, 16, 1] },
  { shape: [7, 1] },
  { shape: [7, 2] },
  { shape: [3, 4, 2, 5, 6] },
  { shape: [2, 3, 4, 5, 2, 3], axes: [4, 1, 3] },
  { shape: [37, 47] },
  { shape: [5, 107], axes: [1] },
  { shape: [3, 107, 5], axes: [1] },
  { shape: [1024, 13], axes: [0] },
  { shape: [3, 8192], axes: [1] },
  { shape: [8192, 3], axes: [0] },
  { shape: [128, 256] },
  { shape: [32, 30, 33] },
  // This has more rows than a GPU can dispatch along one dimension.
  { shape: [2 ** 16 + 3, 4], axes: [1] },
];

export const axes: Group = {
  name: 'axes',
  scenarios: () => [
    ...EXTENTS.flatMap((extent) => MAIN_KINDS.map((kind) => againstOracle({ kind, ...extent }))),
    againstOracle({ kind: 'fft', shape: [3, 5], axes: [] }),
  ],
};

const LAYOUT_PAIRS: readonly (readonly [input: Layout, output: Layout])[] = [
  [shifted, shifted],
  [spaced, dense],
  [dense, spaced],
  [reversed(dense), dense],
  [dense, reversed(dense)],
  [reversed(spaced, [0]), reversed(padded, [0])],
  [broadcast(0), shifted],
];

/** These differ from the pairs above only where there are several axes. */
const MATRIX_LAYOUT_PAIRS: typeof LAYOUT_PAIRS = [
  [padded, padded],
  [columnMajor, dense],
  [dense, columnMajor],
  [reversed(columnMajor, [1]), reversed(padded, [1])],
  [broadcast(1), dense],
  [overlapping, dense],
];

const STRIDED_EXTENTS: readonly Extent[] = [
  { shape: [64] },
  { shape: [47] },
  { shape: [5, 48], axes: [1] },
  { shape: [15, 6], axes: [0] },
  { shape: [4, 7, 10] },
];

export const strides: Group = {
  name: 'strides',
  scenarios: () => [
    ...STRIDED_EXTENTS.flatMap((extent) =>
      [...LAYOUT_PAIRS, ...(extent.shape.length > 1 ? MATRIX_LAYOUT_PAIRS : [])].flatMap(([input, output]) =>
        (['fft', 'rfft', 'irfft'] as const).map((kind) => againstOracle(laidOut({ kind, ...extent }, input, output))),
      ),
    ),
    ...MAIN_KINDS.flatMap((kind) => [
      ...[...STRIDED_EXTENTS, { shape: [4096] }].flatMap((extent) => {
        const split: FourierSpec = { kind, ...extent, layout: 'split' };
        return [againstOracle(split), againstOracle(laidOut(split, reversed(padded), spaced))];
      }),
      againstOracle(laidOut({ kind, shape: [2 ** 15] }, reversed(spaced), spaced)),
      againstOracle(laidOut({ kind, shape: [6, 20] }, padded, padded), { input: 'long', output: 'long' }),
    ]),
  ],
};

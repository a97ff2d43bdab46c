// A step of the build. It writes the shared kernels that common problems need to dist/prebuilt, for src/shared/prebuilt-node.ts.

import { mkdirSync, writeFileSync } from 'node:fs';
import { hostArrayType } from '@omnifft/core/backend';
import { ChirpConvolution, draftUnvalidated, fourierSum, problemOf, range, trigSum } from '@omnifft/core/internal';
import { SHARED_TARGET, SharedScheduler } from '@omnifft/simd/internal';
import { machineFor } from './dist/features.js';
import { libraryName, printModule } from './dist/shared/kernels.js';

const FOLDER = new URL('dist/prebuilt/', import.meta.url);

const { radices } = SHARED_TARGET;
/** Each radix as the only pass, as the first, as the last and between two others; and some lengths that need a chirp. */
const LENGTHS = [
  ...radices.flatMap((radix) => [1, 2, 3, 4, 5, 16, 31, 3 * 31, 4 * 31].map((factor) => radix * factor)),
  ...range(4).map((step) => 2 ** (10 + step)),
  ...[37, 41, 43, 47, 2 * 37, 4 * 37, 2 * 43, 211, 401, 1009],
];

function* samples(precision) {
  for (const length of LENGTHS) {
    // A batch that does not fill its last vector also needs the kernels for what is left.
    for (const [shape, axes] of [
      [[length], [0]],
      [[7, length], [1]],
      [[length, 7], [0]],
    ]) {
      const common = { shape, axes, precision };
      for (const kind of ['fft', 'ifft', 'rfft', 'irfft']) yield { kind, ...common };
      yield { kind: 'fft', realInput: true, ...common };
      for (const kind of ['dct', 'idct']) yield { kind, ...common };
    }
  }
  for (const kind of ['fft', 'ifft', 'rfft', 'irfft']) {
    for (const shape of [
      [41, 43],
      [42, 44],
      [43, 44],
      [44, 43],
    ])
      yield { kind, shape, axes: [0, 1], precision };
  }
}

/** The problems through which short awkward lengths run. Their kernels do not depend on the padded length. */
function convolutions(precision) {
  const sums = [
    ...['fft', 'rfft', 'irfft'].map((kind) => fourierSum(problemOf({ kind, shape: [101], precision }))),
    trigSum(problemOf({ kind: 'dct', shape: [101], precision })),
  ];
  return sums.map((sum) => new ChirpConvolution(sum, { kind: precision }).problem);
}

function launchesIn(steps) {
  return steps.flatMap((step) => ('steps' in step ? launchesIn(step.steps) : step));
}

mkdirSync(FOLDER, { recursive: true });
for (const precision of ['f32', 'f64']) {
  const arithmetic = { kind: precision };
  const ArrayType = hostArrayType(arithmetic);
  const plans = [...Array.from(samples(precision), (spec) => problemOf(spec)), ...convolutions(precision)].map(
    (problem) => draftUnvalidated(problem, SHARED_TARGET),
  );
  for (const fusedMultiplyAdd of [false, true]) {
    const scheduler = new SharedScheduler(machineFor({ fusedMultiplyAdd }, arithmetic), arithmetic);
    const launches = plans.flatMap((plan) => {
      const { setup = [], steps = [] } = scheduler.schedule(plan) ?? {};
      return launchesIn([...setup, ...steps]);
    });
    const modules = [];
    let [index, start] = ['\n', 0];
    for (const [key, launch] of new Map(launches.map((each) => [each.key, each]))) {
      const module = printModule(launch, ArrayType);
      modules.push(module);
      index += `${key}\t${start} ${module.length}\n`;
      start += module.length;
    }
    const name = libraryName(ArrayType, { fusedMultiplyAdd });
    writeFileSync(new URL(`${name}.txt`, FOLDER), index);
    writeFileSync(new URL(`${name}.bin`, FOLDER), Buffer.concat(modules));
  }
}

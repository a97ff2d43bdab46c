import type { Capabilities, FourierSpec } from '@omnifft/core';
import type { ArrayPassing } from '../harness/passing.js';
import { againstOracle, type Group, MAIN_KINDS, type Scenario } from '../harness/scenario.js';
import { columnMajor, dense, laidOut, padded, reversed, shifted, spaced } from '../harness/strided.js';

function passedEachWay(
  specs: readonly FourierSpec[],
  passings: readonly ArrayPassing[],
  { synchronous }: Capabilities,
): Scenario[] {
  const possible = passings.filter(({ sync }) => synchronous || !sync);
  return specs.flatMap((spec) => possible.map((passing) => againstOracle(spec, passing)));
}

const OUT_OF_PLACE: readonly ArrayPassing[] = [
  { input: 'resident', output: 'resident' },
  { input: 'host', output: 'resident' },
  { input: 'resident', output: 'host' },
  { sync: true },
  { input: 'resident', output: 'resident', sync: true },
];

export const operands: Group = {
  name: 'operands',
  scenarios: (capabilities) => {
    const specs = MAIN_KINDS.flatMap((kind): FourierSpec[] => [
      { kind, shape: [256] },
      { kind, shape: [3, 47], axes: [1] },
      { kind, shape: [6, 10], layout: 'split' },
      laidOut({ kind, shape: [12, 5] }, reversed(spaced), padded),
    ]);
    return passedEachWay(specs, OUT_OF_PLACE, capabilities);
  },
};

const IN_PLACE: readonly ArrayPassing[] = [{ output: 'input' }, { input: 'resident', output: 'input' }];

export const inPlace: Group = {
  name: 'in-place',
  scenarios: (capabilities) => {
    const lines = [1, 8, 45, 107, 1024, 2 ** 15].map((length) => ({ shape: [length] }));
    const grids = [{ shape: [9, 16], axes: [1] }, { shape: [16, 9], axes: [0] }, { shape: [6, 5, 8] }];
    const matrix: FourierSpec = { kind: 'fft', shape: [12, 16], axes: [1] };
    const specs: FourierSpec[] = [
      ...[...lines, ...grids].flatMap((extent) => MAIN_KINDS.map((kind) => ({ kind, ...extent }))),
      { kind: 'fft', shape: [64], layout: 'split' },
      { kind: 'ifft', shape: [5, 12], layout: 'split' },
      { kind: 'fft', shape: [5, 12], realInput: true },
      laidOut(matrix, padded, padded),
      laidOut(matrix, spaced, spaced),
      // In the next three layouts, one row's result overwrites another row's input.
      laidOut(matrix, dense, columnMajor),
      laidOut(matrix, reversed(dense), dense),
      laidOut(matrix, dense, shifted),
    ];
    const synchronous = IN_PLACE.map((passing) => ({ ...passing, sync: true }));
    const fewSpecs = MAIN_KINDS.map((kind) => ({ kind, shape: [96] }));
    return [...passedEachWay(specs, IN_PLACE, capabilities), ...passedEachWay(fewSpecs, synchronous, capabilities)];
  },
};

import { expect, test } from 'vitest';
import { countsOf } from '../dist/schedule/counts.js';
import { inProcess } from './drivers.js';
import { limitsWithMatrices, lower } from './programs/lower.js';
import { FLOATING_SPECS } from './specs.js';

const onNullBackend = (argument) => inProcess([process.execPath], {})('null-device.js', argument);

test.each([
  { kind: 'fft', shape: [64, 1024], axes: [1] },
  { kind: 'fft', shape: [2 ** 18] },
  { kind: 'ifft', shape: [256, 256] },
  { kind: 'rfft', shape: [64, 4096], axes: [1] },
  { kind: 'irfft', shape: [256, 256] },
])('f16 moves half the bytes of f32, with no atomic but for the peak: %j', (spec) => {
  for (const fused of [true, false]) {
    const [single, half] = ['f32', 'f16'].map((precision) => lower({ ...spec, precision }, fused));
    const bytesOf = ({ dispatches, sizes }) => dispatches.map((each) => countsOf(each, sizes).globalBytes);
    expect(bytesOf(half).map((bytes) => 2 * bytes)).toEqual(bytesOf(single));
    expect(half.shaders.filter(({ code }) => code.includes('atomicXor'))).toEqual([]);
  }
});

test('every kind of plan gives valid shaders in every arithmetic', async () => {
  const floating = FLOATING_SPECS.flatMap((spec) =>
    ['f16', 'f16x2', 'f32x2'].map((precision) => ({ ...spec, precision })),
  );
  const modular = [
    { kind: 'ntt', shape: [4096], modulus: 4293918721, negacyclic: true },
    { kind: 'polymul', shape: [5], modulus: 2 },
  ];
  const lowered = [...floating, ...modular].map((spec, at) => [spec, at % 2 === 1]);
  expect(await onNullBackend(lowered)).toBeGreaterThan(lowered.length);
});

test('subgroup matrices of several shapes give valid shaders', async () => {
  const limits = limitsWithMatrices([
    ['f16', 8, 16, 16],
    ['f32', 8, 8, 8],
  ]);
  const plans = [
    { kind: 'fft', shape: [3, 40], axes: [1] },
    { kind: 'rfft', shape: [30, 22], precision: 'f16' },
    { kind: 'fft', shape: [1024], precision: 'f16x2' },
  ].map((spec) => [spec, true, { limits, strategy: 'matrix' }]);
  const types = plans.map((plan) => /subgroup_matrix_left<(.*?)>/.exec(lower(...plan).shaders[0].code)?.[1]);
  expect(types).toEqual(['f32, 8, 8', 'f32, 8, 8', 'f16, 16, 8']);
  expect(await onNullBackend(plans)).toBeGreaterThanOrEqual(plans.length);
});

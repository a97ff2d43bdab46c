import { describe, expect, test } from 'vitest';
import { countsOf } from '../dist/schedule/counts.js';
import { DRIVERS, inProcess } from './drivers.js';
import { lower } from './programs/lower.js';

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
  const floating = [
    { kind: 'rfft', shape: [6, 47] },
    { kind: 'ifft', shape: [12, 10], layout: 'split' },
    { kind: 'dct', shape: [6, 9] },
    { kind: 'convolve', shape: [100], kernelShape: [7] },
    { kind: 'stft', shape: [200], nFft: 16 },
    { kind: 'istft', shape: [200], nFft: 16 },
    { kind: 'channelize', shape: [100], channels: 4 },
    { kind: 'poisson', shape: [6, 8], boundary: ['periodic', 'neumann'] },
  ].flatMap((spec) => ['f16', 'f16x2', 'f32x2'].map((precision) => ({ ...spec, precision })));
  const modular = [
    { kind: 'ntt', shape: [4096], modulus: 4293918721, negacyclic: true },
    { kind: 'polymul', shape: [5], modulus: 2 },
  ];
  const lowered = [...floating, ...modular].map((spec, at) => [spec, at % 2 === 1]);
  expect((await onNullBackend({ lowered })).validated).toBeGreaterThan(lowered.length);
});

describe('subgroup matrices', () => {
  const spec = { kind: 'fft', shape: [3, 40], axes: [1] };

  test('validate, and are used only by name and where the device has the type', async () => {
    const cases = [
      [spec, 'matrix', 'f32, 8, 8'],
      [{ kind: 'rfft', shape: [30, 22], precision: 'f16' }, 'matrix', 'f32, 8, 8'],
      [{ kind: 'fft', shape: [1024], precision: 'f16x2' }, 'matrix', 'f16, 16, 8'],
      [{ ...spec, precision: 'f16x2' }, 'fused', 'none'],
      [{ kind: 'ntt', shape: [64], modulus: 12289 }, 'matrix', 'none'],
    ];
    const shapes = [
      ['f16', 8, 16, 16],
      ['f32', 8, 8, 8],
    ];
    const { types, optInStrategies } = await onNullBackend({ shapes, plans: cases });
    expect(types).toEqual(cases.map(([, , type]) => type));
    expect(optInStrategies).toEqual(['matrix']);
  });

  // Not llvmpipe, which ends a long loop early.
  const driver = DRIVERS.find(({ name }) => name === 'Dawn on SwiftShader');
  test.skipIf(driver.skipped).each([
    ['f32', ['f32', 8, 8, 8], 5e-7],
    ['f16x2', ['f16', 16, 8, 16], 5e-6],
  ])('give the transform in %s when their builtins are emulated', async (precision, shape, bound) => {
    const { emulations, error } = await driver.run('subgroup-matrices.js', { spec: { ...spec, precision }, shape });
    expect(emulations).toBeGreaterThan(0);
    expect(error).toBeLessThan(bound);
  });
});

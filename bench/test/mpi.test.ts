import { expect, test } from 'vitest';
import { lacks, launch } from '../../packages/mpi/test/launch.js';
import { FFTW_MPI, OPEN_MPI } from '../../scripts/devices/mpi.devices.js';
import { Separable } from '../dist/mpi/separable.js';

test('the distributed check tells a right spectrum from a spectrum with one wrong bin', () => {
  const box = { start: [0, 0], shape: [2, 1], strides: [1, 1] };
  const reference = new Separable([2, 1]);
  const input = new Float64Array(4);
  reference.fill(input, box);
  const [a, b, c, d] = input;
  expect(reference.energies(Float64Array.of(a + c, b + d, a - c, b - d), box).error).toBeLessThan(1e-30);
  expect(reference.energies(Float64Array.of(a + c, b + d, a - c, b - d + 0.5), box).error).toBeCloseTo(0.25);
});

test.skipIf(lacks(OPEN_MPI) || lacks(FFTW_MPI))(
  'the MPI bench checks and times both sides in both orders',
  async () => {
    const args = ['--shape', '5x6x4', '--backend', 'wasm', '--exchanges', 'ring', '--rounds', '1'];
    const { status, stdout, stderr } = await launch(OPEN_MPI, 2, 'bench/dist/mpi/cli.js', args);
    expect(status, stderr).toBe(0);
    expect(stdout.match(/^fftw.*× +\d\.\de-1\d$/gm)).toHaveLength(6);
    expect(stdout.match(/^omnifft wasm.*× +\d\.\de-1\d$/gm)).toHaveLength(4);
  },
);

import { beforeAll, describe, expect, test } from 'vitest';
import { MPICH, OPEN_MPI, STANDARD_ABI } from '../../../scripts/devices/mpi.devices.js';
import { JOB_TIMEOUT_MS, lacks, reportOf } from './launch.js';

/**
 * With OMNIFFT_MPI_CASES=all, every decomposition is run with every shape, exchange and limit, which makes about twenty
 * times as many cases.
 */
const CASES = process.env.OMNIFFT_MPI_CASES ?? 'some';
const JOBS = [...[1, 2, 3, 4, 6].map((ranks) => [OPEN_MPI, ranks]), [MPICH, 2], [STANDARD_ABI, 2]];

function boundOf({ shape, precision }) {
  const points = shape.reduce((total, length) => total * length);
  return 2 * (precision === 'f64' ? 2 ** -52 : 2 ** -23) * Math.sqrt(Math.log2(points));
}

for (const [device, ranks] of JOBS) {
  describe.skipIf(lacks(device))(`${ranks} ranks of ${device.name}`, () => {
    let report = {};
    beforeAll(async () => {
      report = await reportOf(device, ranks, 'results', [CASES]);
    }, 2 * JOB_TIMEOUT_MS);

    test('form one job on that library', () => {
      expect(report).toMatchObject({ size: ranks, library: expect.stringMatching(device.library) });
      expect(report.results.length).toBeGreaterThan(20);
    });

    test("give one process's results, forward and back, and keep the input", () => {
      for (const { spec, options, forwardError, inverseError, inputChange } of report.results) {
        const name = JSON.stringify([spec, options]);
        // JSON turns NaN into null, which these matchers reject, so a NaN error fails the test.
        expect(forwardError, name).toBeLessThan(boundOf(spec));
        expect(inverseError, name).toBeLessThan(boundOf(spec));
        expect(inputChange, name).toBe(0);
      }
    });

    test('own each element once, some owning none, and choose alike', () => {
      for (const result of report.results) expect(result).toMatchObject({ owners: [[1], [1]], choices: 1 });
      expect(report.results.some(({ hasIdleRank }) => hasIdleRank)).toBe(ranks > 1);
    });

    test('find the Laplacian of a known function', () => {
      expect(report.laplacians).toHaveLength(3);
      for (const error of report.laplacians) expect(error).toBeLessThan(1e-11);
    });
  });
}

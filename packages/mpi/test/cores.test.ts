import { availableParallelism } from 'node:os';
import { describe, expect, test } from 'vitest';
import { MPICH, OPEN_MPI, STANDARD_ABI } from '../../../scripts/devices/mpi.devices.js';
import { shareOfCores } from '../dist/job/cores.js';
import { lacks, reportOf } from './launch.js';

const limits = (first, count, quota = Infinity) => ({
  affinity: Array.from({ length: count }, (_, index) => first + index),
  quota,
});
const times = (count, value) => Array(count).fill(value);

test.each([
  ['a lone rank has them all', [limits(0, 16)], [16]],
  ['unbound ranks divide them', times(3, limits(0, 16)), [5, 5, 5]],
  ['no rounding error loses a core', times(6, limits(0, 12)), times(6, 2)],
  ['more ranks than cores have one each', times(3, limits(0, 2)), [1, 1, 1]],
  ['ranks bound to their own cores keep them', [limits(0, 4), limits(4, 12)], [4, 12]],
  ['ranks bound to a socket divide that socket', [limits(0, 8), limits(8, 8), limits(0, 8)], [4, 8, 4]],
  ['overlapping ranks divide the overlap', [limits(0, 8), limits(4, 8)], [6, 6]],
  ['unbound ranks divide a quota', times(2, limits(0, 64, 6)), [3, 3]],
  ['bound ranks divide a quota too', [limits(0, 8, 4), limits(8, 8, 4)], [2, 2]],
  ['a quota above the affinity changes nothing', [limits(0, 2, 32), limits(2, 2, 32)], [2, 2]],
  ["one rank's own quota is not divided", [limits(0, 16, 4), limits(0, 16)], [4, 8]],
])("a node's cores: %s", (_, onNode, shares) => {
  expect(onNode.map((own) => shareOfCores(own, onNode))).toEqual(shares);
});

// MPICH's launcher binds no rank unless it is asked to.
test.skipIf(lacks(MPICH))('two unbound ranks start no more workers than half the cores each', async () => {
  const half = Math.max(1, availableParallelism() >> 1);
  for (const { cores, auto, threads } of await reportOf(MPICH, 2, 'cores')) {
    expect(auto + threads).toBeGreaterThan(0);
    expect(auto + threads).toBeLessThanOrEqual(half);
    expect(auto + threads).toBeLessThanOrEqual(cores);
  }
});

describe("on a simulated node of 16 cores, a plan's threads default to the rank's share", () => {
  const kernelFiles = (allowed, quota = 'max') => ({
    '/proc/self/status': `Name:\tnode\nCpus_allowed_list:\t${allowed}\nMems_allowed_list:\t0\n`,
    '/sys/devices/system/cpu/online': '0-15\n',
    '/proc/self/cgroup': '0::/\n',
    '/proc/self/mountinfo': '30 20 0:26 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw\n',
    '/sys/fs/cgroup/cpu.max': `${quota} 100000\n`,
  });

  for (const [name, device, files, shares] of [
    ['unbound, with CPUs that are offline', OPEN_MPI, times(2, kernelFiles('0-255')), [8, 8]],
    ['partly bound', MPICH, [kernelFiles('0-3,8,10'), kernelFiles('2-7,9,11-15')], [5, 11]],
    ['under one quota', STANDARD_ABI, times(2, kernelFiles('0-15', 600_000)), [3, 3]],
  ]) {
    test.skipIf(lacks(device))(`${name}, on ${device.name}`, async () => {
      const reports = await reportOf(device, 2, 'cores', [JSON.stringify(files)]);
      expect(reports).toEqual(shares.map((cores) => ({ cores, byDefault: cores, named: 5 })));
    });
  }
});

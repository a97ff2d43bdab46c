import { expect, test } from 'vitest';
import { usableCores } from '../src/support/cpu-quota.js';

const PROC = '21 20 0:5 / /proc rw,nosuid - proc proc rw\n';
const v2Mount = (root = '/', folder = '/sys/fs/cgroup') =>
  `30 20 0:26 ${root} ${folder} rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n`;
const v1Mount = (root = '/', controllers = 'cpu,cpuacct') =>
  `31 20 0:27 ${root} /sys/fs/cgroup/${controllers} ro,nosuid - cgroup cgroup rw,${controllers}\n`;
const processIn = (groups: string, ...mounts: string[]) => ({
  '/proc/self/cgroup': `${groups}\n`,
  '/proc/self/mountinfo': PROC + mounts.join(''),
});
const v2Quota = (group: string, text: string) => ({ [`/sys/fs/cgroup${group}/cpu.max`]: `${text}\n` });
const v1Quota = (group: string, quota: number, controllers = 'cpu,cpuacct') => ({
  [`/sys/fs/cgroup/${controllers}${group}/cpu.cfs_quota_us`]: `${quota}\n`,
  [`/sys/fs/cgroup/${controllers}${group}/cpu.cfs_period_us`]: '100000\n',
});

function coresWith(reported: number, ...parts: Record<string, string>[]): number {
  const files = Object.assign({}, ...parts);
  return usableCores(reported, (path) => {
    if (path in files) return files[path];
    throw new Error(`ENOENT: ${path}`);
  });
}

test.each([
  ['200000 100000', 2],
  ['200000 50000', 4],
  ['250000 100000', 2],
  ['10000 100000', 1],
  ['12800000 100000', 64],
  ['max 100000', 64],
  ['200000 0', 64],
  ['200000', 64],
  ['nonsense', 64],
  ['', 64],
])('in a container with a cgroup namespace, a cpu.max of "%s" leaves %i of 64 cores', (text, cores) => {
  expect(coresWith(64, processIn('0::/', v2Mount()), v2Quota('', text))).toBe(cores);
});

test('the least quota on the way up the tree counts, and a sibling’s does not', () => {
  const nested = { ...processIn('0::/a/b:c/d', v2Mount()), ...v2Quota('/a/other', '100000 100000') };
  const quotas = (...cores: number[]) =>
    ['/a', '/a/b:c', '/a/b:c/d'].map((group, depth) => v2Quota(group, `${cores[depth] * 1000} 1000`));
  expect(coresWith(64, nested, ...quotas(3, 5, 7))).toBe(3);
  expect(coresWith(64, nested, ...quotas(7, 3, 5))).toBe(3);
  expect(coresWith(64, nested, ...quotas(5, 7, 3))).toBe(3);
  expect(coresWith(2, nested, ...quotas(5, 7, 3))).toBe(2);
});

test('version 1 is read from the cpu controller, alone or beside an empty version 2', () => {
  const groups = '5:cpuset:/elsewhere\n4:cpu,cpuacct:/a/b\n0::/unified';
  const mounts = [v1Mount('/', 'cpuset'), v1Mount(), v2Mount('/', '/sys/fs/cgroup/unified')];
  const files = { ...processIn(groups, ...mounts), ...v1Quota('', -1), ...v1Quota('/elsewhere', 100_000) };
  expect(coresWith(64, files, v1Quota('/a/b', -1))).toBe(64);
  expect(coresWith(64, files, v1Quota('/a/b', -1), v1Quota('/a', 600_000))).toBe(6);
  expect(coresWith(64, processIn('4:cpu:/', v1Mount('/', 'cpu')), v1Quota('', 350_000, 'cpu'))).toBe(3);
});

test('in a container with no cgroup namespace, the host’s path is taken relative to the mount’s root', () => {
  expect(coresWith(64, processIn('4:cpu,cpuacct:/docker/ab', v1Mount('/docker/ab')), v1Quota('', 200_000))).toBe(2);
  const inner = processIn('0::/docker/ab/app', v2Mount('/docker/ab'));
  expect(coresWith(64, inner, v2Quota('', '8000 1000'), v2Quota('/app', '3000 1000'))).toBe(3);
});

test('a mount that does not contain the group sets no limit', () => {
  expect(coresWith(64, processIn('0::/docker/abc', v2Mount('/docker/ab')), v2Quota('', '1000 1000'))).toBe(64);
  expect(coresWith(64, processIn('0::/../other', v2Mount()), v2Quota('', '1000 1000'))).toBe(64);
});

test('escapes in a mount’s paths are decoded', () => {
  const files = processIn('0::/a\\x2db', v2Mount('/a\\134x2db', '/my\\040groups'));
  expect(coresWith(64, files, { '/my groups/cpu.max': '2000 1000\n' })).toBe(2);
});

test('without /proc the usual folders are read, and with no files at all the reported count stands', () => {
  expect(coresWith(64, v2Quota('', '2000 1000'))).toBe(2);
  expect(coresWith(64, v1Quota('', 300_000, 'cpu'))).toBe(3);
  expect(coresWith(64, { '/proc/self/cgroup': '0::/a\n' }, v2Quota('/a', '4000 1000'))).toBe(4);
  expect(coresWith(64)).toBe(64);
});

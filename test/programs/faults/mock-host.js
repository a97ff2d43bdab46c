import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';

/** Makes this process seem to be in a container that sees `cores` cores and, if given, has a CPU quota of `quota`. */
export function mockHost({ cores, quota }) {
  const files = {
    '/proc/self/cgroup': '0::/\n',
    '/proc/self/mountinfo': '30 20 0:26 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw\n',
    '/sys/fs/cgroup/cpu.max': `${quota ? quota * 100_000 : 'max'} 100000\n`,
  };
  const { readFileSync } = fs;
  fs.readFileSync = (path, ...options) => files[path] ?? readFileSync(path, ...options);
  os.availableParallelism = () => cores;
  syncBuiltinESMExports();
}

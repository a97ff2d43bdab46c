// A container that is limited to two cores' worth of time still sees every core of its host, and Node 20 reports them
// all. Linux keeps that limit in the files of the process's control group (cgroup), which this module reads.

type ReadText = (path: string) => string;
type Version = 1 | 2;

/** A place where part of a cgroup hierarchy is mounted. */
interface Mount {
  /** The path, within the hierarchy, of the group that `folder` shows. */
  readonly root: string;
  readonly folder: string;
}

/** Where distributions mount each version, for a process that may not read its list of mounts. */
const USUAL_FOLDERS = { 1: '/sys/fs/cgroup/cpu', 2: '/sys/fs/cgroup' };

/**
 * How many threads this process can keep busy: the `reported` number of cores, or fewer if its cgroup or any group
 * above it has a CPU quota. A fractional quota is rounded down, but not below 1, because threads that wait for each
 * other all stall whenever the kernel throttles the group.
 *
 * `readText` returns a file's contents. It may throw, and a file that cannot be read sets no limit.
 */
export function usableCores(reported: number, readText: (path: string) => string): number {
  const read: ReadText = (path) => {
    try {
      return readText(path);
    } catch {
      return '';
    }
  };
  const [memberships, mountInfo] = [read('/proc/self/cgroup'), read('/proc/self/mountinfo')];
  // A system may use both versions at once. Only the version that has the CPU controller has quota files.
  const quotas = ([1, 2] as const).flatMap((version) =>
    mountsOf(version, mountInfo)
      .flatMap((mount) => foldersDownTo(groupOf(version, memberships), mount))
      .map((folder) => quotaIn(folder, version, read)),
  );
  return Math.max(1, Math.floor(Math.min(reported, ...quotas)));
}

/** The path of this process's group. Each line of /proc/self/cgroup is `id:controllers:path`; version 2 lists none. */
function groupOf(version: Version, memberships: string): string {
  for (const [, controllers, path] of memberships.matchAll(/^\d+:([^:\n]*):(.*)$/gm)) {
    if (version === 2 ? controllers === '' : controllers.split(',').includes('cpu')) return path;
  }
  return '/';
}

/** Each line of /proc/self/mountinfo is `id parent device root folder options [tags] - type source superOptions`. */
function mountsOf(version: Version, mountInfo: string): Mount[] {
  if (mountInfo === '') return [{ root: '/', folder: USUAL_FOLDERS[version] }];
  return mountInfo.split('\n').flatMap((line) => {
    const [mount, fileSystem = ''] = line.split(' - ');
    const [type, , superOptions = ''] = fileSystem.split(' ');
    const matches = version === 2 ? type === 'cgroup2' : type === 'cgroup' && superOptions.split(',').includes('cpu');
    if (!matches) return [];
    const [root = '/', folder = ''] = mount.split(' ').slice(3, 5).map(decodeOctalEscapes);
    return [{ root, folder }];
  });
}

/** The kernel writes a space or a backslash in a mount's paths as a backslash and three octal digits. */
function decodeOctalEscapes(path: string): string {
  return path.replace(/\\([0-7]{3})/g, (_, digits) => String.fromCharCode(Number.parseInt(digits, 8)));
}

/**
 * The folders of a group and of those of its ancestors that a mount shows. In a container with no cgroup namespace the
 * group has the host's path, and the mount's root is the container's own part of that path. A group that lies outside
 * the mount has no folder there, and the quotas in the mount do not apply to it.
 */
function foldersDownTo(group: string, { root, folder }: Mount): string[] {
  const [groupNames, rootNames] = [group, root].map((path) => path.split('/').filter((name) => name !== ''));
  const below = groupNames.slice(rootNames.length);
  if (rootNames.some((name, depth) => name !== groupNames[depth]) || below.includes('..')) return [];
  return Array.from({ length: below.length + 1 }, (_, depth) => [folder, ...below.slice(0, depth)].join('/'));
}

/** One group's quota, in cores. A group with no limit says `max` in version 2, and -1 in version 1. */
function quotaIn(folder: string, version: Version, read: ReadText): number {
  const [quota, period] =
    version === 2
      ? read(`${folder}/cpu.max`).split(' ').map(Number)
      : [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)].map(Number);
  return quota > 0 && period > 0 ? quota / period : Infinity;
}

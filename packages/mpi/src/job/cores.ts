// Divides a node's cores among the ranks that run on it. Two things limit a process: its affinity, the set of CPUs that
// it may run on, and its cgroup's quota of CPU time. Either may be the rank's alone, or shared with other ranks.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { usableCores } from '@omnifft/core/internal';

/** What limits one process's use of its node. */
export interface CpuLimits {
  /** The numbers of the CPUs that the process may run on. */
  readonly affinity: readonly number[];
  /** In whole cores, or `Infinity` if no cgroup sets a quota. */
  readonly quota: number;
}

/** A sum of fractions such as 1/3 can fall just short of a whole number, and must not be rounded down past it. */
const ROUNDING_SLACK = 1e-9;

export function readCpuLimits(): CpuLimits {
  const readText = (path: string): string => readFileSync(path, 'utf8');
  return { affinity: readAffinity(readText), quota: usableCores(Infinity, readText) };
}

/** How many threads a rank should run, at least 1. `onNode` has the limits of all the node's ranks, `own` included. */
export function shareOfCores(own: CpuLimits, onNode: readonly CpuLimits[]): number {
  const ranksOnCpu = new Map<number, number>();
  for (const { affinity } of onNode) {
    for (const cpu of affinity) ranksOnCpu.set(cpu, (ranksOnCpu.get(cpu) ?? 0) + 1);
  }
  // Each CPU is split among the ranks that may run on it, so a rank that is bound to CPUs of its own keeps them all.
  const byAffinity = own.affinity.reduce((sum, cpu) => sum + 1 / (ranksOnCpu.get(cpu) ?? 1), 0);
  // The quota may be set on any group above the rank's own, such as a whole job's. A rank inside that group cannot have
  // a larger quota than this rank, so every rank whose quota is no larger is assumed to draw on it.
  const byQuota = own.quota / onNode.filter(({ quota }) => quota <= own.quota).length;
  return Math.max(1, Math.floor(Math.min(byAffinity, byQuota) + ROUNDING_SLACK));
}

function readAffinity(readText: (path: string) => string): number[] {
  const cpusIn = (path: string, pattern: RegExp): number[] | undefined => {
    try {
      const list = readText(path).match(pattern)?.[1];
      return list === undefined ? undefined : parseCpuList(list);
    } catch {
      return undefined;
    }
  };
  const allowed = cpusIn('/proc/self/status', /^Cpus_allowed_list:\s*([\d,-]+)$/m);
  // Only Linux tells which CPUs they are. Elsewhere, all of a node's ranks are taken to run on the same CPUs.
  if (!allowed) return Array.from({ length: availableParallelism() }, (_, cpu) => cpu);
  // An unbound process is also allowed the CPUs that are offline, or that could be plugged in later.
  const online = new Set(cpusIn('/sys/devices/system/cpu/online', /^([\d,-]+)$/m) ?? allowed);
  return allowed.filter((cpu) => online.has(cpu));
}

/** Expands Linux's notation for a set of CPUs, such as `0-3,8,10-11`. */
function parseCpuList(list: string): number[] {
  return list.split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}

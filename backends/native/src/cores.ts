import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { usableCores } from '@omnifft/core/internal';

/** The cores that this process can keep busy, given its CPU affinity and any container's CPU quota. */
export function countCores(): number {
  // Deno would stop to ask its user for access to /proc, and its own count already allows for the quota.
  if ('Deno' in globalThis) return availableParallelism();
  return usableCores(availableParallelism(), (path) => readFileSync(path, 'utf8'));
}

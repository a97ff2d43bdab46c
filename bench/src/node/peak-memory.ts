import { readFileSync } from 'node:fs';

/**
 * The peak resident memory of this process. On Linux `maxRSS` starts from the parent's size, so VmHWM is read instead.
 */
export function peakBytes(): number {
  if (process.platform !== 'linux') return 1024 * process.resourceUsage().maxRSS;
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1]);
}

// The child process that file.ts starts. It transforms one file, and prints its time and peak memory as JSON.
import { readFileSync } from 'node:fs';
import { transformFile } from 'omnifft/node';

/**
 * The peak resident memory of this process. On Linux `maxRSS` starts from the parent's size, so VmHWM is read instead.
 */
function peakKibibytes(): number {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1]);
}

const [input, output, asked, limit] = process.argv.slice(2);
const began = performance.now();
const { backend } = await transformFile(input, output, { kind: 'fft' }, { backend: asked, memoryLimit: Number(limit) });
const seconds = (performance.now() - began) / 1000;
const { user, system } = process.cpuUsage();
console.log(JSON.stringify({ backend, seconds, cpuSeconds: (user + system) / 1e6, peakBytes: 1024 * peakKibibytes() }));

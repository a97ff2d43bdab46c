// The process that file.ts measures.
import { readFileSync } from 'node:fs';
import { transformFile } from 'omnifft/node';

/** On Linux `maxRSS` starts from the size of the parent, where this does not. */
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

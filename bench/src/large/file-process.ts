// The child process that file.ts starts. It transforms one file, and prints its time and peak memory as JSON.
import { transformFile } from 'omnifft/node';
import { peakBytes } from '../node/peak-memory.js';

const [input, output, asked, limit] = process.argv.slice(2);
const began = performance.now();
const { backend } = await transformFile(input, output, { kind: 'fft' }, { backend: asked, memoryLimit: Number(limit) });
const seconds = (performance.now() - began) / 1000;
const { user, system } = process.cpuUsage();
console.log(JSON.stringify({ backend, seconds, cpuSeconds: (user + system) / 1e6, peakBytes: peakBytes() }));

import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { SUITES, schedule } from '../dist/index.js';
import { parseOptions } from '../dist/node/options.js';
import { workloadLabel } from '../dist/workload.js';

const LOADERS = [
  ...['wasm', 'js', 'native', 'native-measured', 'function'].map((name) => ({ name, ours: true })),
  ...['pffft', 'fft.js'].map((name) => ({ name, ours: false })),
  ...['webgpu', 'webgpu-as-on-hardware', 'tfjs-cpu', 'tfjs-webgpu'].map((name) => ({
    name,
    ours: true,
    isDevice: true,
  })),
];
const NAMES = LOADERS.map(({ name }) => name);

const scheduleFor = (line) => schedule(parseOptions(line.split(' ').filter(Boolean), NAMES).selection, LOADERS);
const labelsFor = (line) =>
  scheduleFor(line).flatMap(({ benchmarks }) => benchmarks.map(({ workload }) => workloadLabel(workload)));
const contestantsFor = (line) => scheduleFor(line)[0].loaders.map(({ name }) => name);

test('by default every suite runs, planning first', () => {
  expect(scheduleFor('').map(({ suite }) => suite)).toEqual(SUITES);
  expect(SUITES[0].name).toBe('planning');
});

test.each([
  ['--suites pow2 --precision f64 --max-points 2^7', ['f64 fft 64', 'f64 fft 128']],
  ['--suites real,mixed --max-points 1000 --precision f64', ['f64 fft 1000']],
  ['--shapes 960,64x64 --precision f32', ['f32 fft 960', 'f32 fft 64x64']],
  ['--shapes 2^4 --kind rfft --batch 3', ['f32 rfft 3 of 16', 'f64 rfft 3 of 16']],
  ['--suites real --shapes 96 --shapes 32 --precision f64', ['f64 rfft 96', 'f64 rfft 32']],
  ['--suites mixed --quick', ['f64 fft 1000', 'f64 fft 1009', 'f64 fft 44100']],
  ['--suites mixed --quick --shapes 2^20', ['f64 fft 1048576']],
])('%s', (line, labels) => {
  expect(labelsFor(line)).toEqual(labels);
});

test('each suite has its own contestants, unless some are named', () => {
  expect(contestantsFor('--suites pow2')).toEqual(['wasm', 'js', 'native', 'pffft', 'fft.js']);
  expect(contestantsFor('--suites gpu')).toEqual(['webgpu']);
  expect(contestantsFor('--suites primes')).toEqual(['wasm', 'js', 'native']);
  expect(contestantsFor('--suites function')).toEqual(['function', 'fft.js']);
  expect(contestantsFor('--suites primes --contestants pffft,js')).toEqual(['js', 'pffft']);
});

test('the auto suites sample the workloads of the everyday ones', () => {
  const others = SUITES.map(({ name }) => name).filter((name) => !/^(auto|fftw-|vkfft|scaling|precisions)/.test(name));
  expect(new Set(labelsFor('--suites auto --every 1'))).toEqual(new Set(labelsFor(`--suites ${others}`)));
  const [onHost, resident] = scheduleFor('--suites auto,auto-resident').map(({ benchmarks }) => benchmarks);
  expect(onHost.every(({ workload }) => workload.onHost)).toBe(true);
  expect(resident.some(({ workload }) => workload.onHost)).toBe(false);
});

test('the primes are prime, and each has the next power of two as its baseline', () => {
  for (const { workload, baseline } of scheduleFor('--suites primes')[0].benchmarks) {
    const [prime] = workload.shape;
    for (let divisor = 2; divisor * divisor <= prime; divisor++) expect(prime % divisor, `${prime}`).not.toBe(0);
    expect(baseline).toEqual({ ...workload, shape: [2 ** Math.ceil(Math.log2(prime))] });
  }
});

test('the harness bundles for a page', async () => {
  const entry = fileURLToPath(new URL('../dist/index.js', import.meta.url));
  // omnifft has browser tests of its own, and looks for `process` before it uses it.
  const external = ['omnifft', '@omnifft/*'];
  const { outputFiles } = await build({
    entryPoints: [entry],
    external,
    bundle: true,
    platform: 'browser',
    write: false,
  });
  expect(outputFiles[0].text).not.toMatch(/\b(process|Buffer)\./);
});

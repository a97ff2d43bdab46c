import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

/** From a real run, cut down. Every later release must read it, so it is never regenerated. */
export const STORED = fileURLToPath(new URL('version-1.json', import.meta.url));
export const stored = () => JSON.parse(readFileSync(STORED, 'utf8'));

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'omnifft-report-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function timing(...samples) {
  return { best: Math.min(...samples), median: samples[samples.length >> 1], worst: Math.max(...samples), samples };
}

const steady = (seconds) => timing(...[1, 1.005, 1.01, 1.015, 1.02].map((factor) => factor * seconds));
const OURS = ['wasm', 'js', 'webgpu'];

/** `times` gives each contestant's seconds, or its timing, for one workload. */
export function platform(runtime, times, { copy = 1, ...rest } = {}) {
  const names = Object.keys(times);
  const measurements = Object.entries(times).map(([contestant, time]) => ({
    contestant,
    status: 'ok',
    timings: {
      plan: timing(1),
      run: time.samples ? time : steady(time),
      ...(OURS.includes(contestant) && { awaitedCopy: steady(copy) }),
    },
  }));
  const backend = (name) => ({
    name,
    device: name,
    conformance: { tallies: [], failures: [], errors: [] },
    outputs: [],
  });
  return {
    runtime: { name: runtime, version: '1' },
    api: 'cpu',
    processor: 'cpu',
    backends: names.filter((name) => OURS.includes(name)).map(backend),
    contestants: names.map((name) => ({ name, ours: OURS.includes(name), available: true })),
    speed: [{ workload: { kind: 'fft', precision: 'f32', shape: [64], batch: 1 }, measurements }],
    strategies: [],
    optimisations: [],
    ...rest,
  };
}

export function resultsWith(...platforms) {
  const run = {
    id: 'a',
    label: 'A',
    startedAt: '2026-01-01T00:00:00.000Z',
    scope: 'quick',
    machine: {},
    platforms,
    missing: [],
  };
  return { format: 'omnifft-report', version: 1, runs: [run] };
}

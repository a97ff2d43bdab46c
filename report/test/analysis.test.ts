import { listCases } from '@omnifft/conformance';
import { js } from '@omnifft/js';
import { describe, expect, test } from 'vitest';
import { distanceBetween, outputClasses } from '../dist/analysis/agreement.js';
import { compare } from '../dist/analysis/compare.js';
import { platformEntriesOf } from '../dist/analysis/platforms.js';
import { platformSets, scoreOf } from '../dist/analysis/portability.js';
import { phasesOf } from '../dist/analysis/times.js';
import { combinationsFor, nameOf } from '../dist/combinations.js';
import { summaryOf } from '../dist/node/markdown.js';
import { checkConformance, sampleOf } from '../dist/run/conformance.js';
import { probeOutputs } from '../dist/run/outputs.js';
import { identifyGpu } from '../dist/run/runner.js';
import { SCOPES } from '../dist/run/scope.js';
import { platform, resultsWith, stored, timing } from './helpers.js';

const FAILURE = { name: 'fft 8', precision: 'f32', strategy: 'default', message: 'wrong' };

describe("Pennycook's score", () => {
  const make = () => [platform('X', { wasm: 2, js: 8, peer: 4 }), platform('Y', { wasm: 8, js: 4, peer: 2, rare: 4 })];
  const score = (platforms, name) => scoreOf(platformSets(platformEntriesOf(resultsWith(...platforms)))[0], name);

  test('is the harmonic mean of each efficiency', () => {
    // Against the best: 1 and 1/4. Against the copy: 1/2 and 1/8.
    expect(score(make(), 'wasm')).toEqual({
      application: expect.closeTo(2 / 5),
      architectural: expect.closeTo(2 / 10),
    });
    // The library takes wasm on X and js on Y.
    expect(score(make(), 'omnifft')).toEqual({
      application: expect.closeTo(2 / 3),
      architectural: expect.closeTo(2 / 6),
    });
  });

  test('is zero for what is absent from one platform, or fails conformance there', () => {
    expect(score(make(), 'rare')).toEqual({ application: 0, architectural: 0 });
    const platforms = make();
    platforms[1].backends[0].conformance.failures.push(FAILURE);
    expect(score(platforms, 'wasm').application).toBe(0);
  });

  test('leaves a platform where no peer ran out of application efficiency, and says so', () => {
    // Two backends of ours are no comparison, and nor is a peer that gave a wrong result.
    const alone = platform('Z', { wasm: 2, js: 4, peer: 1 });
    alone.speed[0].measurements[2] = { contestant: 'peer', status: 'wrong' };
    expect(score([...make(), alone], 'omnifft')).toEqual({
      application: expect.closeTo(2 / 3),
      architectural: expect.closeTo(3 / 8),
    });
    expect(score([alone], 'omnifft').application).toBeNaN();
    expect(summaryOf(resultsWith(...make(), alone))).toMatch(/since no peer ran there\n\n- Z CPU\n$/);
    expect(summaryOf(resultsWith(alone))).toContain('| All | – | 50% |');
    expect(summaryOf(resultsWith(...make()))).not.toContain('Left out');
  });

  test('is still zero for what fails on a platform where no peer ran', () => {
    const alone = platform('Z', { wasm: 2 });
    alone.backends[0].conformance.failures.push(FAILURE);
    expect(score([...make(), alone], 'omnifft').application).toBe(0);
  });

  test('leaves out a length that no peer ran', () => {
    const [, slow] = make();
    const [other] = platform('Y', { wasm: 1, js: 1 }).speed;
    slow.speed.push({ ...other, workload: { ...other.workload, shape: [97] } });
    expect(score([slow], 'omnifft').application).toBeCloseTo(1 / 2);
  });

  test('keeps software drivers out of the hardware sets, and marks the others', () => {
    const gpu = (processor) => platform('X', { webgpu: 1 }, { api: 'webgpu', processor });
    const sets = platformSets(platformEntriesOf(resultsWith(make()[0], gpu('software'), gpu('gpu'))));
    expect(sets.map(({ name, entries }) => [name, entries.length])).toEqual([
      ['All (with software)', 3],
      ['CPUs', 1],
      ['WebGPU (with software)', 2],
      ['Hardware GPUs', 1],
      ['All hardware', 2],
    ]);
  });
});

describe('comparing runs', () => {
  const verdict = (before, after) => {
    const [{ ratio, isClear }] = compare(resultsWith(before), resultsWith(after)).changes;
    return isClear ? (ratio > 1 ? 'faster' : 'slower') : 'noise';
  };
  const before = platform('X', { wasm: 10, peer: 10 });

  test.each([
    ['slower', { wasm: 13, peer: 10 }],
    ['faster', { wasm: 7, peer: 10 }],
    ['noise', { wasm: 10.4, peer: 10 }],
    ['noise', { wasm: timing(8, 10.1, 14), peer: 10 }],
    // The peer slowed too, though its code is the same, so the change is put down to the machine.
    ['noise', { wasm: 13, peer: 14 }],
    ['slower', { wasm: 30, peer: 14 }],
  ])('finds %s in %j', (expected, times) => {
    expect(verdict(before, platform('X', times))).toBe(expected);
  });

  test('lists new faults, changed outputs, and what only one run has', () => {
    const after = stored();
    const [cpu] = after.runs[0].platforms;
    cpu.backends[0].conformance.failures.push(FAILURE);
    cpu.backends[0].outputs = cpu.backends[1].outputs;
    after.runs[0].platforms = [cpu, platform('Y', { js: 1 })];
    expect(compare(stored(), after)).toMatchObject({
      newFaults: ['Node CPU, js: f32 fft 8, default strategy: wrong'],
      newOutputs: ['Node CPU, js'],
      onlyBefore: ['Node WebGPU on SwiftShader (software)'],
      onlyAfter: ['Y CPU'],
    });
  });
});

test('outputs are classed by their bits, and their distance is relative', () => {
  const outputsOf = (...values) => [
    { probe: 'p', base64: Buffer.from(Float32Array.from(values).buffer).toString('base64') },
  ];
  expect(distanceBetween(outputsOf(3, 4), outputsOf(4, 3))).toBeCloseTo(Math.SQRT2 / 5);
  expect(distanceBetween(outputsOf(3, 4), outputsOf(3, Number.NaN))).toBeNaN();
  const platforms = [1, 1 + 2 ** -23, 1].map((value, at) => {
    const made = platform(`R${at}`, { js: 1 });
    made.backends[0].outputs = outputsOf(value);
    return made;
  });
  const classes = outputClasses(platformEntriesOf(resultsWith(...platforms)));
  expect(classes.map(({ devices }) => devices.map(({ name }) => name))).toEqual([
    ['R0 CPU, js', 'R2 CPU, js'],
    ['R1 CPU, js'],
  ]);
});

test("today's probes are those of the stored file", async () => {
  expect(distanceBetween(await probeOutputs(js), stored().runs[0].platforms[0].backends[0].outputs)).toBeLessThan(1e-6);
});

test('a run is split into its phases round by round', () => {
  const { speed } = platform('X', { webgpu: timing(10, 20, 30) });
  Object.assign(speed[0].measurements[0].timings, { dispatch: timing(1, 2, 3), transfers: timing(9, 25, 37) });
  expect(phasesOf(speed, speed[0], 'webgpu').slice(1)).toEqual([
    { phase: 'dispatch', least: 1, median: 2, most: 3 },
    { phase: 'kernel', least: 9, median: 18, most: 27 },
    { phase: 'transfer', least: 0, median: 5, most: 7 },
  ]);
});

test('the study tries each optimisation alone and left out, and the full one every combination', () => {
  expect(combinationsFor('each').map(nameOf)).toEqual(
    expect.arrayContaining([
      'none',
      'radices',
      'fusion',
      'fusion+swizzle',
      'fusion+radices+packing+coalescing+shuffles',
    ]),
  );
  expect(combinationsFor('every')).toHaveLength(2 + 2 ** 5);
});

test('a sample has distinct cases from every group', () => {
  const cases = listCases(js);
  const groupsOf = (some) => new Set(some.map(({ group }) => group));
  const sample = sampleOf(cases, 500);
  expect(new Set(sample).size).toBe(500);
  expect(groupsOf(sample)).toEqual(groupsOf(cases));
});

test('a backend that computes nothing has its failures counted', async () => {
  const idleProgram = { run() {}, describe: () => '', dispose() {} };
  const broken = { ...js, open: () => ({ ...js.open(), compile: () => idleProgram }) };
  const { tallies, failures } = await checkConformance(broken, SCOPES.quick, () => {});
  expect(failures.map(({ name }) => name)).toContain('fft 256');
  expect(tallies.reduce((sum, { failed }) => sum + failed, 0)).toBe(failures.length);
});

test.each([
  ['WebGPU on google swiftshader (software driver), with subgroups', 'software', 'SwiftShader'],
  ['WebGL 2 on llvmpipe, or similar', 'software', 'llvmpipe'],
  ['WebGPU on an unnamed adapter (software driver)', 'software', undefined],
  ['WebGPU on an unnamed adapter', 'unknown', undefined],
  ['headless WebGL 1 on ANGLE', 'unknown', undefined],
  ['WebGPU on nvidia ampere, with subgroups', 'gpu', 'nvidia ampere'],
])('%s is %s', (description, processor, driver) => {
  expect(identifyGpu(description)).toEqual({ processor, driver });
});

import { describe, expect, test } from 'vitest';
import { findChromium, IN_CI } from '../scripts/devices/probes.js';
import { hasFirefox, hasHeadlessGl } from '../scripts/devices/webgl.devices.js';
import { hasLlvmpipe } from '../scripts/devices/webgpu.devices.js';
import { runInNode, runInNodeOnDisplay, withDisplay } from './display.js';
import { runInFirefox } from './firefox.js';
import { runInChromium } from './page.js';

const PLATFORMS = [
  { name: 'Chromium', run: runInChromium, present: findChromium() !== undefined, version: 'WebGL 2' },
  { name: 'Firefox', run: runInFirefox, present: hasFirefox(), version: 'WebGL 2' },
  { name: 'Node', run: runInNodeOnDisplay, present: hasHeadlessGl(), version: 'headless WebGL 1' },
];

// Software drivers are slow, so the platforms share the large groups: each takes every kth case from a start of its own.
// Each k is odd, because a group's cases alternate among the kinds of transform, and an even k would skip some kinds.
const THINNED = {
  every: {
    'small-lengths': 5,
    identities: 3,
    kinds: 3,
    axes: 3,
    strides: 3,
    strategies: 17,
    'large-lengths': 3,
    trig: 7,
    convolution: 5,
    'direct-convolution': 5,
    hilbert: 3,
    resample: 3,
    hankel: 5,
    frames: 3,
    poisson: 3,
  },
  maxLength: 70_000,
};
const sample = process.env.WEBGL_CONFORMANCE === 'full' ? {} : THINNED;
const LONG = { timeout: 3_600_000 };
const failing = (code, text = '') => expect.stringMatching(new RegExp(`^${code}: .*${text}`));

for (const [phase, { name, run, present, version }] of PLATFORMS.entries()) {
  describe.skipIf(!IN_CI && !present)(`webgl in ${name}`, () => {
    test('conforms', LONG, async () => {
      const { device, failures, passed } = await run('webgl-conformance.js', { argument: { ...sample, phase } });
      expect(failures).toEqual([]);
      expect(device).toMatch(new RegExp(`^${version} on `));
      expect(passed).toBeGreaterThan(600);
    });

    test('shares kernels, stays on the device and leaks no textures', async () => {
      expect(await run('webgl-resources.js')).toEqual({
        kernels: { compiledFirst: true, compiledSince: 0 },
        transfers: { uploads: 1, readbacks: 1 },
        textures: {
          growth: 0,
          aborted: failing('RangeError', 'enough'),
          orphanedSum: 16384,
          left: 0,
        },
        borrowed: { values: [4, 6, -2, -2, 5, 6, 7], sum: 24 },
        outOfMemory: { planning: failing('TOO_LARGE'), running: failing('TOO_LARGE'), sum: 4096, left: 0 },
        liveTextures: 1,
      });
    });

    test('tests a context once, and plans around or refuses what its driver gets wrong', LONG, async () => {
      const right = { isRight: true, failed: [] };
      const avoiding = (text) => ({ isRight: true, failed: [expect.stringMatching(text)] });
      const refused = (feature) => failing('UNSUPPORTED', `failed its self-test of ${feature} \\(`);
      expect(await run('webgl-self-test.js')).toEqual({
        sound: { outcomes: [right, right, right, right], readbacksOfRepeat: 0, liveTextures: 1 },
        coarseProducts: [refused('float32 arithmetic')],
        lostConjugate: [refused('float32 arithmetic')],
        lostTerm: [refused('butterflies and twiddles')],
        shortLoops: [avoiding(/long butterflies .* the planner avoids them/)],
        wrongQuotients: [avoiding(/positions of 10 bits .* long division/)],
        wrongLargeQuotients: [right, avoiding(/positions of 17 bits .* long division/)],
        wrongComparison: [avoiding(/positions of 10 bits .* in tables/)],
        coarseCoordinates: [right, refused('positions of 17 bits')],
        shortReadback: [right, refused('positions of 17 bits')],
        oneSidedGuards: [right, refused('guards')],
        wrongIndexTables: [avoiding(/index tables .* the planner avoids them/), refused('index tables')],
        rejectedIndexTables: [avoiding(/index tables \(gpu.js failed.* the planner avoids them/)],
      });
    });

    // Headless GL has no way to lose a context.
    if (name === 'Node') return;
    test('refuses unfit contexts and reports a lost one', async () => {
      expect(await run('webgl-faults.js')).toEqual({
        mediumPrecision: failing('BACKEND_UNAVAILABLE', 'have 10 bits'),
        halfStorage: failing('BACKEND_UNAVAILABLE', 'do not keep float32'),
        fallback: failing('BACKEND_UNAVAILABLE', 'on the CPU'),
        smallTextures: failing('TOO_LARGE', '4194304'),
        lost: { failures: Array(5).fill(failing('DEVICE_LOST')), sumOnNewContext: 16384 },
      });
    });
  });
}

describe.skipIf(!IN_CI && !findChromium())('webgl in a restricted page', () => {
  test('conforms on WebGL 1', LONG, async () => {
    const every = Object.fromEntries(Object.entries(THINNED.every).map(([group, k]) => [group, 9 * k]));
    const argument = { every, maxLength: 1024, without: 'webgl2' };
    const { device, failures, passed } = await runInChromium('webgl-conformance.js', { argument });
    expect(failures).toEqual([]);
    expect(device).toMatch(/^WebGL 1 on /);
    expect(passed).toBeGreaterThan(100);
  });

  test('runs under a policy that forbids eval', async () => {
    const headers = { 'content-security-policy': "default-src 'self'" };
    const { failures, passed } = await runInChromium('webgl-conformance.js', { headers, argument: { maxLength: 2 } });
    expect(failures).toEqual([]);
    expect(passed).toBeGreaterThan(0);
  });

  test('says how to supply gpu.js to a bundle that lacks it', async () => {
    expect(await runInChromium('webgl-open.js')).toEqual(failing('BACKEND_UNAVAILABLE', 'webglBackend'));
  });
});

test.skipIf(!IN_CI && !hasHeadlessGl())('webgl loads gpu.js by itself in Node', async () => {
  expect(await runInNodeOnDisplay('webgl-open.js')).toMatch(/^headless WebGL 1 on /);
});

test.skipIf(!IN_CI && !(hasHeadlessGl() && hasLlvmpipe())).each([
  ['webgl', 'webgpu'],
  ['webgpu', 'webgl'],
])('once %s has OpenGL in Node, %s is refused and the process lives', async (...argument) => {
  const outcomes = await withDisplay((env) =>
    runInNode('share-opengl.js', { argument, mayWarn: true, env: { ...env, VK_ICD_FILENAMES: '/nonexistent' } }),
  );
  expect(outcomes).toEqual([3, failing('BACKEND_UNAVAILABLE', `the ${argument[0]} backend is using OpenGL`), 3]);
});

// Elsewhere gl needs no X display.
test.runIf(process.platform === 'linux')('webgl is unavailable with no display, and does not use the CPU', async () => {
  const env = { ...process.env, DISPLAY: undefined };
  expect(await runInNode('webgl-open.js', { env })).toEqual(failing('BACKEND_UNAVAILABLE', 'xvfb-run'));
});

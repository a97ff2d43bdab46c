import { channelize, istft, plan, real, stft } from 'omnifft';
import * as sync from 'omnifft/sync';
import { describe, expect, test } from 'vitest';
import { noise } from '../support.js';
import { accountingBackend, checkedRun, expectedOf, inputFor, leastLimit, relativeError } from './support.js';

/** The documented bound, which is twice that of a transform of one frame. The doubles' reference has an error too. */
function boundOf({ nFft, channels, taps, precision }) {
  const points = nFft ?? Math.max(channels, taps?.length ?? 16 * channels);
  return 2 * 2 * (precision === 'f64' ? Math.SQRT2 * 2 ** -52 : 2 ** -23) * Math.sqrt(Math.log2(Math.max(2, points)));
}

const label = (spec) =>
  JSON.stringify(spec, (_, value) => (ArrayBuffer.isView(value) ? `${value.length} values` : value));
const cases = (specs) => specs.map((spec) => [label(spec), spec]);
const chunksIn = (explanation) => Number(explanation.match(/; (\d+) chunks? of/)[1]);

function randomSpec(kind, seed) {
  const draws = noise(64, 1000 + 7919 * seed).values();
  const between = (least, most) => least + (Math.floor(Math.abs(draws.next().value) * 2 ** 20) % (most - least + 1));
  const oneOf = (...choices) => choices[between(0, choices.length - 1)];
  const batch = oneOf([], [], [3], [2, 1, 2]);
  const length = oneOf(between(1, 40), between(200, 900), between(200, 900));
  const precision = oneOf('f32', 'f64');
  if (kind === 'channelize') {
    const channels = oneOf(1, between(2, 9), between(10, 50));
    const taps = oneOf(undefined, noise(between(1, 2 * channels), seed), noise(between(1, 40 * channels), seed));
    // The default filter delays by 8 frames, so a shorter signal could give only zeros, which have no relative error.
    const shape = [...batch, taps ? length : length + 8 * channels];
    return { kind, shape, channels, taps, realInput: oneOf(true, false), precision };
  }
  const nFft = oneOf(between(1, 8), between(9, 48), 32);
  const hop = oneOf(between(1, nFft), Math.ceil(nFft / 4), kind === 'stft' ? between(nFft, 3 * nFft) : nFft);
  // Near a tapered window's ends `istft` divides by small weights, which amplifies rounding in a whole plan too.
  const tapered = kind === 'stft' ? ['hann', ['kaiser', 5], noise(between(1, nFft), seed)] : [];
  const window = oneOf(
    'rect',
    noise(nFft, seed).map((value) => 1 + value / 4),
    ...tapered,
  );
  const center = oneOf(true, false);
  const shape = [...batch, center ? length : length + nFft];
  const framing = { hop, window, center, padMode: oneOf('constant', 'reflect', 'edge'), padEnd: oneOf(true, false) };
  const spec = {
    kind,
    shape,
    frameLength: nFft,
    nFft: nFft + oneOf(0, 0, 7),
    ...framing,
    complex: seed % 4 === 3,
    precision,
  };
  return kind === 'stft' ? spec : { ...spec, frames: oneOf(undefined, between(1, Math.ceil((2 * length) / hop))) };
}

describe.each(['stft', 'istft', 'channelize'])('random problems of %s agree with the whole plan', (kind) => {
  const specs = Array.from({ length: Number(process.env.RANDOM_PROBLEMS ?? 30) }, (_, seed) => randomSpec(kind, seed));
  test.each(cases(specs))('%s', async (_, spec) => {
    // A list goes in chunks at any size, and cuts the problem into as many as it can, up to eight for each device.
    expect(await checkedRun(spec, { backend: ['js', 'js'] }, boundOf(spec))).toMatch(/^shared among devices: 1 pass/m);
  });
});

const STFT = { kind: 'stft', shape: [20_001], nFft: 64, hop: 24 };
const ISTFT = { kind: 'istft', shape: [2, 10_001], nFft: 63, hop: 16 };
const CHANNELIZE = { kind: 'channelize', shape: [20_001], channels: 12 };
const SPECS = [STFT, ISTFT, CHANNELIZE];

describe('under a limit', () => {
  test.each(['wasm', 'threads'].flatMap((backend) => SPECS.map((spec) => [spec.kind, backend, spec])))(
    '%s runs on %s',
    async (_, backend, spec) => {
      const explanation = await checkedRun(spec, { backend, memoryLimit: 2 ** 17 }, boundOf(spec));
      expect(explanation).toMatch(/^out of core: 1 pass in chunks, with 0 scalars of scratch/m);
    },
  );

  test.each(
    cases([
      ...SPECS,
      { kind: 'stft', shape: [50, 5], nFft: 32, hop: 8 },
      { kind: 'stft', shape: [9000], nFft: 16, hop: 1000, center: false },
      { kind: 'stft', shape: [40, 100], nFft: 16, hop: 2 ** 30 },
      { kind: 'istft', shape: [50, 5], nFft: 32, hop: 8 },
      { kind: 'istft', shape: [600], nFft: 40, hop: 1 },
      { kind: 'istft', shape: [3000], nFft: 32, hop: 8, frames: 100, window: 'hamming', center: false },
      { kind: 'istft', shape: [1000], nFft: 32, hop: 8, frames: 400 },
      { kind: 'channelize', shape: [50, 5], channels: 8, taps: noise(20) },
      { kind: 'channelize', shape: [3000], channels: 3, taps: noise(301), realInput: true },
    ]),
  )('the least limit works, and is kept to: %s', async (_, spec) => {
    const backend = accountingBackend();
    const memoryLimit = await leastLimit(spec, { backend });
    expect(chunksIn(await checkedRun(spec, { backend, memoryLimit }, boundOf(spec)))).toBeGreaterThan(1);
    expect(backend.books.peak).toBeLessThanOrEqual(memoryLimit);
  });

  test.each(
    cases([
      ...SPECS,
      { ...STFT, hop: 100 },
      { ...CHANNELIZE, shape: [20_004], taps: noise(12) },
      { ...CHANNELIZE, channels: 1, taps: noise(1) },
    ]),
  )('in place: %s', async (_, spec) => {
    const chunked = await plan(spec, { backend: 'wasm', memoryLimit: 2 ** 16 });
    expect(chunked.explain()).toMatch(/^out of core/m);
    const [input, expected] = [inputFor(spec), expectedOf(spec)];
    for (const run of [(array) => chunked.run(array, array), (array) => chunked.runSync(array, array)]) {
      const array = new Float32Array(Math.max(input.length, expected.length));
      array.set(input);
      await run(array);
      expect(relativeError(array.subarray(0, expected.length), expected)).toBeLessThan(boundOf(spec));
    }
    chunked.dispose();
  });

  const x = real(noise(20_000));
  const spectra = sync.stft(x, { nFft: 64 });
  test.each([
    ['stft', (api, options) => api.stft(x, { nFft: 64, ...options })],
    ['istft', (api, options) => api.istft(spectra, { length: 19_990, ...options })],
    ['channelize', (api, options) => api.channelize(x, { channels: 8, ...options })],
  ])('the function %s reports progress, and can be aborted', async (_, call) => {
    const [api, memoryLimit, reports] = [{ stft, istft, channelize }, 100_000, []];
    const result = await call(api, { memoryLimit, onProgress: (progress) => reports.push(progress) });
    expect(reports.length).toBeGreaterThan(4);
    expect(reports.at(-1)).toMatchObject({ done: reports.length, total: reports.length });
    expect(result.shape).toEqual(call(sync).shape);
    expect(relativeError(result.data, call(sync).data)).toBeLessThan(boundOf({ nFft: 64, precision: 'f64' }));

    const controller = new AbortController();
    const onProgress = () => controller.abort(new Error('enough'));
    await expect(call(api, { memoryLimit, signal: controller.signal, onProgress })).rejects.toThrow('enough');
  });
});

describe("past a backend's largest array", () => {
  const HOUR = [3600 * 44_100];

  test.each(
    cases([
      { kind: 'stft', shape: HOUR },
      { kind: 'istft', shape: HOUR },
      { kind: 'channelize', shape: HOUR, channels: 64 },
    ]),
  )('an hour of audio is planned on wasm in a few MiB: %s', async (_, spec) => {
    const chunked = await plan(spec, { backend: 'wasm' });
    expect(Number(chunked.explain().match(/^memory on wasm .*: (\d+) bytes/m)[1])).toBeLessThan(2 ** 22);
    chunked.dispose();
  });

  test('istft transforms few frames twice, even with a short hop', async () => {
    const chunked = await plan({ kind: 'istft', shape: [2 ** 24], nFft: 2048, hop: 32 }, { backend: 'wasm' });
    const rows = Number(chunked.explain().match(/chunks of \[(\d+), 32\]/)[1]);
    expect(rows).toBeGreaterThan(7 * (2048 / 32));
    chunked.dispose();
  });
});

describe('planning in chunks', () => {
  /** A backend that calls `onCompile` with each IR that it is given. */
  function watched(onCompile) {
    const ledger = accountingBackend({ maxArrayBytes: 2 ** 14 });
    const compile = (ir, settings) => {
      onCompile(ir);
      return ledger.open().compile(ir, settings);
    };
    return { ...ledger, open: () => ({ ...ledger.open(), compile }) };
  }

  test('gives the event loop a turn between compilations', async () => {
    const events = [];
    const backend = watched(() => {
      events.push('compile');
      setImmediate(() => events.push('turn'));
    });
    (await plan(STFT, { backend })).dispose();
    expect(events.length).toBeGreaterThan(4);
    expect(events.join(' ')).not.toContain('compile compile');
  });

  test('stops at the next compilation when aborted, and frees the device', async () => {
    const controller = new AbortController();
    let compilations = 0;
    const backend = watched(() => ++compilations === 2 && controller.abort(new Error('enough')));
    await expect(plan(STFT, { backend, signal: controller.signal })).rejects.toThrow('enough');
    expect(compilations).toBe(2);
    expect(backend.books.held).toBe(0);
  });
});

// Long asynchronous work goes in slices. Under the clock below every slice is over at the first look, so the number of
// turns of the event loop counts the places where the work can be interrupted, whatever the machine's speed.

import { createPlan } from '@omnifft/core';
import { checkMemory, planIR } from '@omnifft/core/backend';
import { leavesOf, nodesIn } from '@omnifft/core/ir';
import { js } from '@omnifft/js';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { plan, rfft } from '../src/index.js';
import { planSync } from '../src/sync.js';
import { simulated } from './simulated.js';

function useRacingClock() {
  let ms = 0;
  performance.now = () => (ms += 100);
  onTestFinished(() => {
    delete performance.now;
  });
}

/** Counts turns of the event loop until the test ends, and calls `each` in every turn. */
function countTurns(each = (_) => {}) {
  const counter = { turns: 0 };
  let handle = setImmediate(function turn() {
    handle = setImmediate(turn);
    each(++counter.turns);
  });
  onTestFinished(() => clearImmediate(handle));
  return counter;
}

function noise(length, ArrayType = Float32Array, seed = 1) {
  const values = new ArrayType(length);
  for (let at = 0, state = seed; at < length; at++) {
    state = (state * 48271) % 2147483647;
    values[at] = ArrayType === Uint32Array ? state : state / 2147483647 - 0.5;
  }
  return values;
}

const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
const expectSameBits = (a, b) => expect(bytesOf(a).equals(bytesOf(b))).toBe(true);

function disposedLater(made) {
  onTestFinished(() => made.dispose());
  return made;
}

function expectCompleteProgress(reports) {
  const done = reports.map((report) => report.done);
  expect(done).toEqual(done.toSorted((a, b) => a - b));
  expect(reports.filter((report) => report.done === report.total)).toEqual([reports.at(-1)]);
}

const LINE = { kind: 'fft', shape: [2 ** 20] };
const LINE_SCALARS = 2 ** 21;
const PRIME = { kind: 'rfft', shape: [300007], precision: 'f64' };

describe.each(['wasm', 'js'])('on %s', (backend) => {
  test.each([
    ['a long line', LINE, () => noise(LINE_SCALARS)],
    ['a prime length', PRIME, () => noise(300007, Float64Array)],
    ['a volume', { kind: 'rfft', shape: [96, 128, 130] }, () => noise(96 * 128 * 130)],
    ['a DCT', { kind: 'dct', type: 4, shape: [3 ** 13] }, () => noise(3 ** 13)],
    ['a Poisson problem', { kind: 'poisson', shape: [1000, 768] }, () => noise(768000)],
    ['an NTT', { kind: 'ntt', shape: [2 ** 18], modulus: 998244353 }, () => noise(2 ** 18, Uint32Array)],
    ['strided rows', { kind: 'fft', shape: [1024, 1024], inputStrides: [1025, 1] }, () => noise(2050 * 1024)],
  ])('%s is planned and run in slices, with the bits of a synchronous plan', async (_, spec, make) => {
    const input = make();
    const expected = disposedLater(planSync(spec, { backend })).runSync(input);
    useRacingClock();
    const counter = countTurns();
    const sliced = disposedLater(await plan(spec, { backend }));
    expect(counter.turns).toBeGreaterThan(3);

    const [before, reports] = [counter.turns, []];
    expectSameBits(await sliced.run(input, undefined, { onProgress: (report) => reports.push(report) }), expected);
    expect(counter.turns - before).toBeGreaterThan(10);
    expect(reports.length).toBeGreaterThan(10);
    expectCompleteProgress(reports);
    expectSameBits(sliced.runSync(input), expected);
  });

  test('runs overlap with each other, with short runs, with runSync and with dispose', async () => {
    const long = await plan(LINE, { backend });
    const inputs = [1, 2, 3].map((seed) => noise(LINE_SCALARS, Float32Array, seed));
    const expected = inputs.map((input) => long.runSync(input));
    const short = disposedLater(await plan({ kind: 'fft', shape: [2 ** 12] }, { backend }));
    const shortInput = noise(2 ** 13);
    useRacingClock();
    countTurns(() => short.runSync(shortInput));

    const reused = inputs[0].slice();
    const overlapping = [long.run(reused)];
    reused.set(inputs[1]);
    overlapping.push(long.run(reused));
    reused.fill(0);
    for (const [at, result] of (await Promise.all(overlapping)).entries()) expectSameBits(result, expected[at]);

    let between: unknown;
    const interrupt = ({ done }) => {
      if (done > 100) between ??= long.runSync(inputs[2]);
    };
    const interrupted = [long.run(inputs[0], undefined, { onProgress: interrupt }), long.run(inputs[1])];
    for (const [at, result] of (await Promise.all(interrupted)).entries()) expectSameBits(result, expected[at]);
    expectSameBits(between, expected[2]);

    const last = long.run(inputs[0]);
    long.dispose();
    // This plan would take the disposed plan's memory, if that were free.
    disposedLater(await plan({ kind: 'ifft', shape: [3 * 2 ** 18] }, { backend }))
      .buffers()
      .input.view.fill(1);
    expectSameBits(await last, expected[0]);
  });

  test.each([
    ['f32', Float32Array],
    ['f64', Float64Array],
  ])('a run in %s may be in place, and a read of a resident buffer comes after it', async (precision, ArrayType) => {
    const long = disposedLater(await plan({ ...LINE, precision }, { backend }));
    const data = noise(LINE_SCALARS, ArrayType);
    const expected = long.runSync(data);
    const { input, output } = long.buffers();
    input.write(data);
    const running = long.run(input, output);
    expectSameBits(output.read(), expected);
    await running;
    await long.run(input, input);
    expectSameBits(input.view, expected);
    expectSameBits(await long.run(data, data), expected);
  });

  test('an abort or a listener that throws ends a run, and the runs behind it go on', async () => {
    const long = disposedLater(await plan(LINE, { backend }));
    const input = noise(LINE_SCALARS);
    const expected = long.runSync(input);
    useRacingClock();
    const [controller, reason, reports] = [new AbortController(), new Error('stop'), []];
    const { signal } = controller;
    const abortLater = ({ done }) => reports.push(done) === 5 && controller.abort(reason);
    const throwLater = ({ done }) => {
      if (done > 100) throw reason;
    };
    const [running, waiting, throwing, last] = await Promise.allSettled([
      long.run(input, undefined, { signal, onProgress: abortLater }),
      long.run(input, undefined, { signal }),
      long.run(input, undefined, { onProgress: throwLater }),
      long.run(input),
    ]);
    expect([running.reason, waiting.reason, throwing.reason]).toEqual([reason, reason, reason]);
    expect(reports).toHaveLength(5);
    expectSameBits(last.value, expected);
  });

  test('a large input may be changed as soon as run has returned', async () => {
    const long = disposedLater(await plan({ kind: 'rfft', shape: [3 * 2 ** 20], precision: 'f64' }, { backend }));
    const input = noise(3 * 2 ** 20, Float64Array);
    const expected = long.runSync(input);
    const running = long.run(input);
    input.fill(0);
    expectSameBits(await running, expected);
  });

  test('a function with a cached plan goes in slices if it is long, and only then', async () => {
    const [long, short] = [noise(2 ** 21), noise(2 ** 12)];
    const [first] = [await rfft(long, { backend }), await rfft(short, { backend })];
    useRacingClock();
    const counter = countTurns();
    await rfft(short, { backend });
    expect(counter.turns).toBe(0);
    const again = rfft(long, { backend });
    long.fill(0);
    expectSameBits((await again).data, first.data);
    expect(counter.turns).toBeGreaterThan(10);
  });
});

describe.each(['wasm', 'js', 'threads'])('planning on %s', (backend) => {
  test('stops in the turn after an abort, in the tables and in the constants', async () => {
    // Opening a backend takes turns of its own.
    (await plan({ kind: 'fft', shape: [4] }, { backend })).dispose();
    useRacingClock();
    let [controller, abortAt] = [new AbortController(), Infinity];
    const counter = countTurns((turn) => turn === abortAt && controller.abort());
    (await plan(PRIME, { backend })).dispose();
    const needed = counter.turns;
    expect(needed).toBeGreaterThan(100);
    for (const share of [0.1, 0.97]) {
      [controller, abortAt] = [new AbortController(), counter.turns + Math.floor(share * needed)];
      await expect(
        plan(PRIME, { backend, signal: controller.signal }).then((made) => made.dispose()),
      ).rejects.toMatchObject({ name: 'AbortError' });
      expect(counter.turns - abortAt).toBeLessThanOrEqual(1);
    }
  });
});

test.each(['wasm', 'threads'])(
  '%s can be interrupted after each of the many leaves of a short plan',
  async (backend) => {
    useRacingClock();
    const counter = countTurns();
    const made = disposedLater(await plan({ kind: 'fft', shape: [37, 41, 43] }, { backend }));
    const leaves = made.explain().match(/lanes along/g).length;
    expect(leaves).toBeGreaterThanOrEqual(10);
    expect(counter.turns).toBeGreaterThan(2 * leaves);
  },
);

test.each([
  ['taps', { kind: 'channelize', shape: [2 ** 14], channels: 2 ** 13 }],
  ['end', { kind: 'istft', shape: [2 ** 13], nFft: 2 ** 12, hop: 2 ** 6 }],
  ['padding', { kind: 'stft', shape: [2 ** 16], nFft: 2 ** 15, padMode: 'reflect' }],
])("the table '%s' of a long frame is computed in steps", (name, spec) => {
  const nodes = leavesOf(planIR(spec, js.open().target()).stages).flatMap(nodesIn);
  const table = nodes.map((node) => node.table ?? node.access?.gather?.table).find((each) => each?.name === name);
  expect([...table.computed()].length).toBeGreaterThan(3);
});

test('a long call plans nothing in the turn in which it copies its input', async () => {
  const target = vi.fn(js.open().target);
  const backend = { ...js, name: 'watched', open: () => ({ ...js.open(), target }) };
  const result = rfft(new Float32Array(2 ** 20), { backend });
  for (let microtask = 0; microtask < 100; microtask++) await undefined;
  expect(target).not.toHaveBeenCalled();
  await result;
  expect(target).toHaveBeenCalled();
});

test('a long chunk goes in slices', async () => {
  const spec = { kind: 'stft', shape: [2 ** 22], nFft: 2 ** 19, hop: 2 ** 19, center: false };
  const chunked = disposedLater(await plan(spec, { backend: 'js', memoryLimit: 2 ** 26 }));
  expect(chunked.explain()).toMatch(/8 chunks/);
  useRacingClock();
  const counter = countTurns();
  await chunked.run(new Float32Array(2 ** 22));
  expect(counter.turns).toBeGreaterThan(8 * 10);
});

test('a run on threads reports progress, and fails with the error of a listener that throws', async () => {
  const long = disposedLater(await plan(LINE, { backend: 'threads', threads: 2 }));
  const [input, reports, reason] = [noise(LINE_SCALARS), [], new Error('stop')];
  const expected = await long.run(input, undefined, { onProgress: (report) => reports.push(report) });
  expectCompleteProgress(reports);
  const onProgress = () => {
    throw reason;
  };
  await expect(long.run(input, undefined, { onProgress })).rejects.toBe(reason);
  expectSameBits(await long.run(input), expected);
});

describe("a third party's backend", () => {
  /** It needs 1000 bytes, and notes at each compilation whether the tables were ready. */
  function thirdParty(compilations) {
    const compile = (ir, settings) => {
      checkMemory(1000, settings.memoryLimit, Infinity);
      const tables = leavesOf(ir.stages)
        .flatMap(nodesIn)
        .filter(({ op }) => op === 'table');
      compilations.push(tables.every(({ table }) => table.computed().next().done));
      return js.open().compile(ir, { memoryLimit: Infinity });
    };
    return simulated('other', { device: { compile } });
  }

  test('finds its long tables computed', async () => {
    const compilations = [];
    (await createPlan(thirdParty(compilations), PRIME)).dispose();
    expect(compilations).toEqual([true]);
  });

  test('refuses a plan before any table is computed', async () => {
    useRacingClock();
    const counter = countTurns();
    await expect(createPlan(thirdParty([]), PRIME, { memoryLimit: 999 })).rejects.toMatchObject({ code: 'TOO_LARGE' });
    expect(counter.turns).toBeLessThan(5);
  });
});

describe("an abort ends a call's wait for its plan", () => {
  function slowToCompile() {
    const backend = simulated('slow');
    const device = backend.open();
    let finish: () => void;
    const gate = new Promise((resolve) => {
      finish = resolve;
    });
    const slow = {
      ...backend,
      open: () => ({ ...device, compile: (...all) => gate.then(() => device.compile(...all)) }),
    };
    return { backend: slow, counts: backend.counts, finish };
  }
  const turn = () => new Promise((resolve) => setImmediate(resolve));

  test('and another call that shares the plan goes on', async () => {
    const { backend, counts, finish } = slowToCompile();
    const controller = new AbortController();
    const calls = [controller.signal, undefined].map((signal) => rfft([1, 1], { backend, signal }));
    await turn();
    controller.abort();
    await expect(calls[0]).rejects.toMatchObject({ name: 'AbortError' });
    finish();
    expect([...(await calls[1]).data]).toEqual([2, 0, 0, 0]);
    await rfft([1, 1], { backend });
    expect(counts).toMatchObject({ compiled: 1, disposed: 0 });
  });

  test('and a plan that nobody waits for is freed', async () => {
    const { backend, counts, finish } = slowToCompile();
    const controller = new AbortController();
    const call = rfft([1, 1], { backend, signal: controller.signal });
    await turn();
    controller.abort();
    await expect(call).rejects.toMatchObject({ name: 'AbortError' });
    finish();
    await turn();
    expect(counts).toMatchObject({ compiled: 1, disposed: 1 });
    expect([...(await rfft([1, 1], { backend })).data]).toEqual([2, 0, 0, 0]);
  });
});

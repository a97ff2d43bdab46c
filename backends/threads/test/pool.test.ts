import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { createPlan } from '@omnifft/core';
import { threads } from '@omnifft/threads';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { isSame, LARGE, LONG, prepared, untilWritten } from './support.js';

const live = new Set();
process.on('worker', (worker) => {
  live.add(worker);
  worker.on('exit', () => live.delete(worker));
});
afterEach(() => vi.restoreAllMocks());

const long = await prepared(LONG);

async function expectNextRunToWork() {
  long.output.view.fill(0);
  await long.plan.run(long.input, long.output);
  expect(isSame(long.output.view, long.expected)).toBe(true);
}

async function startLongRun(options) {
  long.output.view.fill(0);
  const outcome = long.plan.run(long.input, long.output, options).then(
    () => 'done',
    (error) => error,
  );
  await untilWritten(long.output.view);
  return { outcome };
}

test('workers persist, get a module once, and are sent no samples', async () => {
  await expectNextRunToWork();
  const before = [...live];
  const { plan, signal } = await prepared(LARGE);
  const post = vi.spyOn(Worker.prototype, 'postMessage');
  for (let run = 0; run < 3; run++) await plan.run(signal);

  const requests = post.mock.calls.map(([request]) => request);
  const modules = requests.map((request) => request.plan?.module instanceof WebAssembly.Module);
  expect(modules).toEqual([true, true, ...Array(modules.length - 2).fill(false)]);
  // The control block is shared, so a message carries only a handle to it.
  expect(requests.every(({ control }) => control.buffer instanceof SharedArrayBuffer)).toBe(true);
  expect(Math.max(...requests.map(({ control: _, ...copied }) => JSON.stringify(copied).length))).toBeLessThan(1000);
  expect([...live]).toEqual(before);
  expect(before).toHaveLength(2);
  plan.dispose();
});

test('runs that follow closely need no message, whichever plan they are of, and later ones still work', async () => {
  const pair = [await prepared(LARGE), await prepared({ ...LARGE, kind: 'ifft', shape: [1024, 512] })];
  const post = vi.spyOn(Worker.prototype, 'postMessage');
  const RUNS = 200;
  for (let run = 0; run < RUNS; run++) {
    const { plan, input, output, expected } = pair[run % 2];
    // Pauses that straddle the moment at which the workers stop waiting.
    if (run % 10 === 9) await new Promise((resolve) => setTimeout(resolve, 40 + run / 10));
    output.view.fill(0);
    await plan.run(input, output);
    expect(isSame(output.view, expected)).toBe(true);
  }
  expect(post.mock.calls.length).toBeLessThan(2 * RUNS);
  for (const { plan } of pair) plan.dispose();
});

test('the event loop turns during large work, and during the copies of its host arrays', async () => {
  const output = new Float32Array(long.expected.length);
  const seen = { running: 0, copyingOut: 0 };
  let isDone = false;
  const running = long.plan.run(long.signal, output).then(() => {
    isDone = true;
  });
  while (!isDone) {
    if (output.at(-1) === 0) seen[output[0] === 0 ? 'running' : 'copyingOut']++;
    await new Promise(setImmediate);
  }
  await running;
  expect(Math.min(seen.running, seen.copyingOut)).toBeGreaterThan(5);
  expect(isSame(output, long.expected)).toBe(true);
});

describe('a worker that dies', () => {
  test.each([1, 2])('in mid-run (%i of 2) gives the right result or DEVICE_LOST', async (count) => {
    await expectNextRunToWork();
    const { outcome } = await startLongRun();
    await Promise.all([...live].slice(0, count).map((worker) => worker.terminate()));
    if ((await outcome) === 'done') expect(isSame(long.output.view, long.expected)).toBe(true);
    else expect(await outcome).toMatchObject({ name: 'FFTError', code: 'DEVICE_LOST' });
    await expectNextRunToWork();
  });

  test('while idle is replaced', async () => {
    await expectNextRunToWork();
    await Promise.all([...live].map((worker) => worker.terminate()));
    await expectNextRunToWork();
    expect(live.size).toBe(2);
  });

  test('just before a run, before the pool has noticed, is replaced during that run', async () => {
    await expectNextRunToWork();
    for (const worker of live) worker.terminate();
    await expectNextRunToWork();
  });

  test('before it has taken an item does not fail the run', async () => {
    await Promise.all([...live].map((worker) => worker.terminate()));
    once(process, 'worker').then(([worker]) => worker.terminate());
    await expectNextRunToWork();
  });
});

describe('a signal', () => {
  test('stops a run short, and nothing is written after it has rejected', async () => {
    const controller = new AbortController();
    const { outcome } = await startLongRun({ signal: controller.signal });
    controller.abort('enough');
    expect(await outcome).toBe('enough');
    // Each worker has its own stretch of rows, so any of them may be among those left undone.
    const row = 2 * LONG.shape[1];
    const rowStarts = Array.from({ length: LONG.shape[0] }, (_, at) => long.output.view[at * row]);
    expect(rowStarts).toContain(0);
    long.output.view.fill(0);
    await new Promise((resolve) => setTimeout(resolve, 50));
    expect(long.output.view.some((value) => value !== 0)).toBe(false);
    await expectNextRunToWork();
  });

  test('takes a waiting run out of the queue, and leaves the others', async () => {
    const controller = new AbortController();
    const { outcome } = await startLongRun();
    const waiting = long.plan.run(long.input, long.input, { signal: controller.signal }).catch((reason) => reason);
    controller.abort('enough');
    expect(await Promise.race([waiting, outcome])).toBe('enough');
    expect(await outcome).toBe('done');
    await expectNextRunToWork();
  });

  test('stops the copying of a host array', async () => {
    const controller = new AbortController();
    const post = vi.spyOn(Worker.prototype, 'postMessage');
    const running = long.plan.run(long.signal, long.output, { signal: controller.signal });
    controller.abort('enough');
    await expect(running).rejects.toBe('enough');
    expect(post).not.toHaveBeenCalled();
  });
});

test('a huge thread count is a limit and not a demand', async () => {
  const plan = await createPlan(threads, LARGE, { threads: 1e6 });
  expect(Number(/threads: (\d+) workers/.exec(plan.explain())[1])).toBeLessThanOrEqual(512);
  plan.dispose();
});

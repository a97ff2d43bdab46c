import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test } from 'vitest';

const PROGRAMS = new URL('../../../test/programs/', import.meta.url);
const MOCK_HOST = new URL('faults/mock-host.js', PROGRAMS);

/** What a script returns in a process of its own, which must then exit by itself and have printed no warning. */
async function inProcess(body, { before = '', flags = [], env = {} } = {}) {
  const script = `${before}
    const { createPlan } = await import('@omnifft/core');
    const { threads } = await import('@omnifft/threads');
    const LARGE = { kind: 'fft', shape: [2048, 1024], axes: [1] };
    const run = (plan) => plan.run(plan.buffers().input, plan.buffers().output);
    const failure = ({ code, message }) => ({ code, message });
    console.log(JSON.stringify(await (async () => { ${body} })()));`;
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    [...flags, '--input-type=module', '--eval', script],
    { cwd: fileURLToPath(new URL('..', import.meta.url)), env: { ...process.env, ...env }, timeout: 60_000 },
  );
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

function temporaryPath(name) {
  const folder = mkdtempSync(join(tmpdir(), 'omnifft-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, name);
}

test('the pool starts with the first large run, and lets the process exit', async () => {
  const outcome = await inProcess(
    `
    let started = 0;
    process.on('worker', () => started++);
    await run(await createPlan(threads, { kind: 'fft', shape: [4096] }));
    const plan = await createPlan(threads, LARGE);
    await new Promise(setImmediate);
    const before = started;
    await run(plan);
    return { before, started };`,
    { before: `(await import('${MOCK_HOST}')).mockHost({ cores: 64, quota: 3 });` },
  );
  expect(outcome).toEqual({ before: 0, started: 3 });
});

test('the process exits after losing its workers', async () => {
  const outcome = await inProcess(`
    const workers = [];
    process.on('worker', (worker) => workers.push(worker));
    const plan = await createPlan(threads, LARGE, { threads: 2 });
    await run(plan);
    await Promise.all(workers.map((worker) => worker.terminate()));
    await run(plan);
    return 'ran';`);
  expect(outcome).toBe('ran');
});

// Node 24.24 aborts the whole process if a worker is ended while it is inside require() of an ES module.
describe('a worker that is starting', () => {
  test('calls require() for a built-in module only', async () => {
    const log = temporaryPath('requires.txt');
    const recorder = fileURLToPath(new URL('threads-record-requires.cjs', PROGRAMS));
    const recording = { execArgv: ['--require', recorder], workerData: log };
    await inProcess('await run(await createPlan(threads, LARGE, { threads: 1 })); return 0;', {
      before: `const { default: builtIn } = await import('node:worker_threads');
        builtIn.Worker = class extends builtIn.Worker {
          constructor(script, options) { super(script, { ...options, ...${JSON.stringify(recording)} }); }
        };
        (await import('node:module')).syncBuiltinESMExports();`,
    });
    expect(readFileSync(log, 'utf8').trim().split('\n')).toEqual(['node:worker_threads']);
  });

  test('does not load what NODE_OPTIONS preloads', async () => {
    const preload = temporaryPath('preload.cjs');
    writeFileSync(preload, "if (!require('node:worker_threads').isMainThread) throw new Error('preloaded');");
    const outcome = await inProcess("return run(await createPlan(threads, LARGE)).then(() => 'ran', failure);", {
      env: { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` },
    });
    expect(outcome).toBe('ran');
  });

  test('may be ended at any moment', async () => {
    const program = new URL('threads-early-endings.js', PROGRAMS);
    const { ended, outcomes, afterwards } = await inProcess(
      `return (await import('${program}')).default({ rounds: 40 });`,
    );
    expect(ended).toBeGreaterThanOrEqual(80);
    expect(['right', 'DEVICE_LOST', 'BACKEND_UNAVAILABLE']).toEqual(expect.arrayContaining(outcomes));
    expect(afterwards).toBe('right');
  });
});

test('with no SharedArrayBuffer it imports, and names the headers', async () => {
  const outcome = await inProcess('return createPlan(threads, LARGE).catch(failure);', {
    before: 'delete globalThis.SharedArrayBuffer;',
  });
  expect(outcome.code).toBe('BACKEND_UNAVAILABLE');
  expect(outcome.message).toMatch(
    /Cross-Origin-Opener-Policy: same-origin.*Cross-Origin-Embedder-Policy: require-corp/,
  );
});

test('where workers are forbidden, a large run says so', async () => {
  const permission = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  const outcome = await inProcess('return run(await createPlan(threads, LARGE)).catch(failure);', {
    flags: [permission, '--allow-fs-read=*', '--no-warnings'],
  });
  expect(outcome).toEqual({ code: 'BACKEND_UNAVAILABLE', message: expect.stringContaining('no worker would start') });
});

test('the memory of disposed plans goes back to the system', async () => {
  const grown = await inProcess(`
    const before = process.memoryUsage().rss;
    for (let count = 0; count < 32; count++) {
      const plan = await createPlan(threads, LARGE, { threads: 2 });
      await run(plan);
      plan.dispose();
    }
    return process.memoryUsage().rss - before;`);
  // Between them the plans touched 1 GiB.
  expect(grown).toBeLessThan(2 ** 29);
});

test('a CPU quota sets the default number of workers, the costs and the counts to tune, whatever is reported', async () => {
  const observe = (quota) =>
    inProcess(
      `const { description, threadCounts, costs } = await threads.open();
      const flops = [undefined, 1, 2, 8].map((count) => costs({ kind: 'f32' }, { threads: count }).flops);
      const [workers] = /\\d+ workers/.exec((await createPlan(threads, LARGE)).explain());
      return { description, threadCounts, workers, gains: flops.map((each) => each / flops[1]) };`,
      { before: `(await import('${MOCK_HOST}')).mockHost({ cores: 64, quota: ${quota} });` },
    );
  expect(await observe(2.5)).toEqual({
    description: expect.stringMatching(/ on 2 threads$/),
    threadCounts: [],
    workers: '2 workers',
    gains: [1.5, 1, 1.5, 1.5],
  });
  expect(await observe(8)).toMatchObject({ threadCounts: [4, 2], workers: '8 workers' });
  expect(await observe(undefined)).toMatchObject({ threadCounts: [32, 16], workers: '64 workers' });
});

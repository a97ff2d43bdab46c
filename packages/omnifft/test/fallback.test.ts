import { wasm } from '@omnifft/wasm';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { FFTError, plan, planSync, registerBackend, rfft, watchFallbacks } from '../src/index.js';
import { HOPELESS, simulated, UNBEATABLE } from './simulated.js';
import { noise } from './support.js';

const capabilities = { precisions: ['f32', 'f64', 'f16x2'], takesDevice: true };
const remote = simulated('remote', { costs: HOPELESS, capabilities });
const local = simulated('local', { costs: HOPELESS, capabilities: { synchronous: true } });
const single = simulated('single', { costs: UNBEATABLE, capabilities: { precisions: ['f32'] } });
for (const backend of [remote, local, single]) registerBackend(backend);

const spec = { kind: 'fft', shape: [24], precision: 'f64' };
const signal = noise(48);
const on = (backend, given = spec) => planSync(given, { backend });
const [byWasm, byJs] = [on('wasm').runSync(signal), on('js').runSync(signal)];
const lost = new FFTError('DEVICE_LOST', 'unplugged');

function favour(backend, traits = {}) {
  Object.assign(backend.traits, { costs: UNBEATABLE, ...traits });
}

/** Scribbles on the output first, as a run that dies halfway does. */
const failWith = (error) => (arrays) => {
  arrays.at(-1).fill(Number.NaN);
  throw error;
};

afterEach(() => {
  vi.restoreAllMocks();
  for (const { traits } of [remote, local]) {
    Object.assign(traits, { costs: HOPELESS, before: undefined, onCompile: undefined });
  }
});

describe.each([
  ['run', remote],
  ['run', local],
  ['runSync', local],
])('%s (%#)', (method, backend) => {
  test.each([lost, new FFTError('TOO_LARGE', 'full'), new RangeError('a bug')])('finishes after %s', async (error) => {
    favour(backend);
    const onFallback = vi.fn();
    const p = await plan(spec, { onFallback });
    expect([p.backend, await p[method](signal)]).toEqual([backend.name, byJs]);
    backend.traits.before = failWith(error);
    // `single` is the fastest that is left, but has less precision.
    expect([await p[method](signal), p.backend]).toEqual([byWasm, 'wasm']);
    expect(onFallback.mock.calls).toEqual([[{ from: backend.name, to: 'wasm', error }]]);
    expect(p.explain()).toContain(`${backend.name} is out (${error.message})`);
  });

  test('keeps the input of a run in place, or into an overlapping array', async () => {
    favour(backend, { before: failWith(lost) });
    const data = signal.slice();
    expect(await (await plan(spec))[method](data, data)).toEqual(byWasm);
    const both = new Float64Array(50);
    both.set(signal);
    expect(await (await plan(spec))[method](both.subarray(0, 48), both.subarray(2))).toEqual(byWasm);

    const splitSpec = { ...spec, layout: 'split' };
    const parts = { re: noise(24, 2), im: noise(24, 3) };
    const expected = on('wasm', splitSpec).runSync(parts);
    expect(await (await plan(splitSpec))[method](parts, parts)).toEqual(expected);
  });

  test('stays put for a bad array, and when the backend is named', async () => {
    favour(backend);
    const p = await plan(spec);
    await expect(async () => p[method](noise(7))).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
    expect(p.backend).toBe(backend.name);
    backend.traits.before = failWith(lost);
    const named = await plan(spec, { backend: backend.name });
    await expect(async () => named[method](signal)).rejects.toBe(lost);
  });
});

test('runs that fail together share one move, and every plan is freed', async () => {
  favour(remote, { before: failWith(lost) });
  const onFallback = vi.fn();
  const { disposed } = remote.counts;
  const p = await plan(spec, { onFallback });
  expect(await Promise.all([1, 2, 3, 4].map(() => p.run(signal)))).toEqual([byWasm, byWasm, byWasm, byWasm]);
  expect(onFallback).toHaveBeenCalledOnce();
  expect(remote.counts.disposed).toBe(disposed + 1);
  p.dispose();
  await expect(p.run(signal)).rejects.toMatchObject({ code: 'DISPOSED' });
});

test('an abort is not a failure of the backend', async () => {
  const controller = new AbortController();
  const before = () => {
    controller.abort('enough');
    throw 'enough';
  };
  favour(remote, { before });
  const p = await plan(spec);
  await expect(p.run(signal, undefined, { signal: controller.signal })).rejects.toBe('enough');
  expect(p.backend).toBe('remote');
});

test('a precision that no other backend has fails with its backend', async () => {
  favour(remote, { before: failWith(lost) });
  const p = await plan({ ...spec, precision: 'f16x2' });
  await expect(p.run(new Float32Array(48))).rejects.toMatchObject({ code: 'DEVICE_LOST', cause: lost });
});

test("host arrays leave the caller's device when it is lost", async () => {
  const p = await plan(spec, { device: {} });
  expect(p.backend).toBe('remote');
  remote.traits.before = failWith(lost);
  expect(await p.run(signal)).toEqual(byWasm);
});

test('resident work does not move, and the buffers outlive a move', async () => {
  favour(remote, { before: failWith(lost) });
  const p = await plan(spec, { resident: true });
  const { input, output } = p.buffers();
  await input.write(signal);
  await expect(p.run(input, output)).rejects.toBe(lost);
  await p.run(signal);
  remote.traits.before = undefined;
  expect(p.buffers().input).toBe(input);
  await p.run(input, output);
  expect([p.backend, await output.read()]).toEqual(['wasm', byJs]);
});

test('watchFallbacks hears of functions, and of planning, until it is stopped', async () => {
  const heard = [];
  const stop = watchFallbacks(({ from, to }) => heard.push(`${from} to ${to}`));
  onTestFinished(stop);
  favour(remote, { before: failWith(lost) });
  // With a limit on memory, the function is planned as it is after a fallback, and so rounds alike.
  const expected = await rfft(signal, { backend: 'wasm', memoryLimit: 2 ** 30 });
  expect([await rfft(signal), await rfft(signal)]).toEqual([expected, expected]);
  remote.traits.onCompile = () => failWith(lost)([[]]);
  await plan(spec);
  stop();
  await plan(spec);
  expect(heard).toEqual(['remote to wasm', 'remote to wasm']);
});

test('a synchronous function falls to js with no third party registered', async () => {
  vi.resetModules();
  const sync = await import('../src/sync.js');
  const heard = vi.fn();
  onTestFinished(sync.watchFallbacks(heard));
  vi.spyOn(wasm, 'open').mockImplementation(() => failWith(lost)([[]]));
  expect(sync.rfft(signal)).toEqual(sync.rfft(signal, { backend: 'js' }));
  expect(heard.mock.calls).toEqual([[{ from: 'wasm', to: 'js', error: lost }]]);
});

test('runSync and views work whichever backend was chosen', async () => {
  favour(remote);
  const p = await plan(spec);
  const { input, output } = p.buffers();
  input.view.set(signal);
  expect([p.runSync(signal), p.runSync(input, output).view, p.backend]).toEqual([byWasm, byWasm, 'remote']);
  expect(p.explain()).toContain('runSync: on wasm');
  expect((await p.run(input, output)).view).toEqual(byJs);
  remote.traits.before = failWith(lost);
  expect((await p.run(input, input)).view).toEqual(byWasm);
  expect(p.buffers().input).toBe(input);
  p.dispose();
  expect(() => input.view).toThrow(/disposed/);
});

test.each(['js', 'remote'])('an automatic plan takes buffers that lie on %s', async (backend) => {
  const { input, output } = (await plan(spec, { backend })).buffers();
  await input.write(signal);
  const p = await plan(spec);
  expect([p.backend, await p.run(input)]).toEqual(['wasm', byWasm]);
  expect(await p.run(input, output)).toBe(output);
  await p.run(input, input);
  expect([await input.read(), await output.read()]).toEqual([byWasm, byWasm]);
});

test('a function that is called again and again moves to a backend that repays its set-up', async () => {
  // Slower to set up than wasm by what some tens of runs gain.
  favour(remote, { costs: { ...UNBEATABLE, compile: 0.011 } });
  const x = noise(2 ** 17);
  const { runs } = remote.counts;
  for (let call = 1; call < 16; call++) await rfft(x);
  expect(remote.counts.runs).toBe(runs);
  for (let call = 16; call <= 65; call++) await rfft(x);
  expect(remote.counts.runs).toBe(runs + 2);
});

test('runSync remembers the failures of backends that were registered after its plan was made', async () => {
  favour(local, { before: failWith(lost) });
  const p = await plan(spec);
  const latecomers = ['late', 'later'].map((name) =>
    simulated(name, { costs: UNBEATABLE, capabilities: { synchronous: true }, before: failWith(lost) }),
  );
  for (const backend of latecomers) {
    registerBackend(backend);
    onTestFinished(() => favour(backend, { costs: HOPELESS }));
  }
  expect(p.runSync(signal)).toEqual(byWasm);
  expect(latecomers.map(({ counts }) => counts.runs)).toEqual([1, 1]);
});

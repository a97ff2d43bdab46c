import { js } from '@omnifft/js';
import { wasm } from '@omnifft/wasm';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { FFTError, listBackends, plan, planSync, real, registerBackend, rfft } from '../src/index.js';
import { onDemandBackends } from '../src/selection/all-backends.js';
import { rfft as rfftSync } from '../src/sync.js';
import { expectClose, expectFailure, noise, plainTransform, watchedBackend } from './support.js';

const spec = { kind: 'rfft', shape: [12], precision: 'f64' };
const expected = plainTransform('rfft', real(noise(12)));
const ON_DEMAND = onDemandBackends();
const third = watchedBackend('third');
const remote = watchedBackend('remote', { synchronous: false });
registerBackend(third);
registerBackend(remote);

function refuse(backend, code) {
  vi.spyOn(backend, 'open').mockImplementation(() => {
    throw new FFTError(code, `${backend.name} says no`);
  });
}

afterEach(() => vi.restoreAllMocks());

describe.each([
  ['plan', plan],
  ['planSync', async (...args) => planSync(...args)],
])('%s', (_, makePlan) => {
  test.each([
    [undefined, 'wasm'],
    ['js', 'js'],
    ['third', 'third'],
    [watchedBackend('unregistered'), 'unregistered'],
  ])('runs on the backend asked for (%#)', async (backend, name) => {
    const p = await makePlan(spec, { backend });
    expect(p.backend).toBe(name);
    expectClose({ data: await p.run(noise(12)), shape: [7], dtype: 'complex128' }, expected);
  });

  test.each(['BACKEND_UNAVAILABLE', 'UNSUPPORTED', 'TOO_LARGE', 'DEVICE_LOST'])(
    'only auto moves on from %s',
    async (code) => {
      refuse(wasm, code);
      const p = await makePlan(spec);
      expect(p.backend).toBe('js');
      expect(p.explain()).toContain('wasm says no');
      await expect(makePlan(spec, { backend: 'wasm' })).rejects.toMatchObject({ code, message: 'wasm says no' });
      refuse(js, code);
      expect((await makePlan(spec)).backend).toBe('third');
    },
  );

  test('auto hides no fault of the caller', async () => {
    refuse(wasm, 'INVALID_ARGUMENT');
    await expect(makePlan(spec)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  });

  test('when every backend is out, the error has each reason', async () => {
    for (const backend of [wasm, third, remote]) refuse(backend, 'BACKEND_UNAVAILABLE');
    refuse(js, 'TOO_LARGE');
    const message = expect.stringMatching(/wasm says no.*js says no.*third says no.*remote/);
    await expect(makePlan(spec)).rejects.toMatchObject({ code: 'TOO_LARGE', message });
  });

  test.each([
    [{ backend: 'gpu' }, 'INVALID_ARGUMENT', /'wasm', 'js', .*'third', 'remote'; received 'gpu'/],
    [{ backed: 'js' }, 'INVALID_ARGUMENT', /unknown key 'backed'.*backend, .*effort/],
    [{ effort: 'patient' }, 'INVALID_ARGUMENT', /received 'patient'/],
    [{ memoryLimit: 1 }, 'TOO_LARGE', /wasm is out/],
    [null, 'INVALID_ARGUMENT', /options must be an object/],
  ])('refuses the options %j', async (options, code, message) => {
    await expect(makePlan(spec, options)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  });
});

test('an asynchronous backend serves the asynchronous functions only', async () => {
  expectClose(await rfft(noise(12), { backend: 'remote' }), expected);
  expectFailure(() => rfftSync(noise(12), { backend: 'remote' }), 'UNSUPPORTED', /remote/);
});

test("for a small transform auto opens no other built-in backend, unless it is given the caller's device", async () => {
  for (const backend of [wasm, js, ...ON_DEMAND]) refuse(backend, 'BACKEND_UNAVAILABLE');
  expect((await plan(spec)).backend).toBe('third');
  for (const backend of ON_DEMAND) expect(backend.open).not.toHaveBeenCalled();
  const device = {};
  await expect(plan({ ...spec, precision: 'f32' }, { device })).rejects.toThrow('webgpu says no');
  expect(ON_DEMAND.find(({ name }) => name === 'webgpu').open).toHaveBeenCalledWith(device);
});

test('listBackends gives each device, or the reason', async () => {
  for (const backend of [remote, ...ON_DEMAND]) refuse(backend, 'BACKEND_UNAVAILABLE');
  expect(await listBackends()).toEqual([
    { name: 'wasm', available: true, device: wasm.open().description },
    { name: 'js', available: true, device: js.open().description },
    ...['threads', 'native', 'webgpu', 'webgl', 'tfjs'].map((name) => ({
      name,
      available: false,
      reason: `${name} says no`,
    })),
    { name: 'third', available: true, device: 'third device' },
    { name: 'remote', available: false, reason: 'remote says no' },
  ]);
});

test('registering a backend again changes nothing', async () => {
  for (const backend of ON_DEMAND) refuse(backend, 'BACKEND_UNAVAILABLE');
  registerBackend(third);
  expect(await listBackends()).toHaveLength(9);
});

test.each([
  ['js', /backend must be a backend object; received 'js'/],
  [watchedBackend('js'), /other than auto, wasm, js, .*tfjs, third, remote; received 'js'/],
  [watchedBackend('auto'), /received 'auto'/],
  [{ name: 'new', capabilities: js.capabilities }, /backend.open must be a function/],
  [{ name: 'new', open: js.open }, /backend.capabilities must be/],
])('registerBackend refuses a bad backend (%#)', (backend, message) => {
  expectFailure(() => registerBackend(backend), 'INVALID_ARGUMENT', message);
});

import type { Backend, Device, OpenBackend, Program, Settings } from '../contract/backend.js';
import type { PlanIR } from '../ir/nodes.js';
import type { Signal } from '../support/aborts.js';
import { type Coroutine, wait } from '../support/coroutine.js';
import { FFTError } from '../support/errors.js';
import { admit } from './admit.js';
import type { PlanRequest } from './request.js';

/** How the latest opening of a backend's own device went. */
export interface Opening {
  readonly device?: Device;
  readonly error?: unknown;
}

const openings = /* @__PURE__ */ new WeakMap<Backend, Opening>();

export function lastOpening(backend: Backend): Opening | undefined {
  return openings.get(backend);
}

export function* openDevice(backend: Backend, callersDevice: unknown, synchronous: boolean): Coroutine<Device> {
  const note = (opening: Opening): unknown => callersDevice === undefined && openings.set(backend, opening);
  let device: Device | Promise<Device>;
  try {
    device = backend.open(callersDevice);
    if (!synchronous) device = yield* wait(device);
  } catch (error) {
    note({ error });
    throw error;
  }
  if (device instanceof Promise) {
    // Whoever awaits the backend will hear of a failure.
    device.catch(() => {});
    throw new FFTError('UNSUPPORTED', `the ${backend.name} backend is not open; await its open(), or plan with await`);
  }
  note({ device });
  return device;
}

/** Opens a backend for a request, unless it refuses the request outright. */
export function* openBackend(request: PlanRequest, backend: Backend): Coroutine<OpenBackend> {
  const { options, synchronous } = request;
  admit(backend, request);
  options.signal?.throwIfAborted();
  return { backend, device: yield* openDevice(backend, options.device, synchronous) };
}

/** Compiles without blocking the thread, if the caller can wait and the device has a way. */
export function compileOn(
  device: Device,
  ir: PlanIR,
  settings: Settings,
  synchronous: boolean,
  signal?: Signal,
): Coroutine<Program> {
  const compile = (!synchronous && device.compileAsync) || device.compile;
  return wait(compile.call(device, ir, settings, signal));
}

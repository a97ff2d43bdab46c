import type { Backend, Device } from '../contract.js';
import { FFTError } from '../errors.js';
import { type Steps, wait } from './steps.js';

/** How the latest opening of a backend's own device went. */
export interface Opening {
  readonly device?: Device;
  readonly error?: unknown;
}

const openings = /* @__PURE__ */ new WeakMap<Backend, Opening>();

export function lastOpening(backend: Backend): Opening | undefined {
  return openings.get(backend);
}

export function* openDevice(backend: Backend, callersDevice: unknown, synchronous: boolean): Steps<Device> {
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

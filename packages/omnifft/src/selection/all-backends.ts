import type { Backend } from '@omnifft/core';
import { messageOf } from '@omnifft/core/backend';
import { finishAsync, openDevice } from '@omnifft/core/internal';
import { native } from '@omnifft/native';
import { tfjs } from '@omnifft/tfjs';
import { threads } from '@omnifft/threads';
import { webgl } from '@omnifft/webgl';
import { webgpu } from '@omnifft/webgpu';
import { addBackend, inThreadBackends, registeredBackends } from './registry.js';

export interface BackendStatus {
  readonly name: string;
  readonly available: boolean;
  /** What it runs on, if it is available. */
  readonly device?: string;
  /** Why it is not. */
  readonly reason?: string;
}

/** The built-in backends that load their code when they are first opened. `omnifft/sync` never imports them. */
export function onDemandBackends(): readonly Backend[] {
  return [threads, native, webgpu, webgl, tfjs];
}

function allBackends(): readonly Backend[] {
  return [...inThreadBackends(), ...onDemandBackends(), ...registeredBackends()];
}

/** Makes a third party's backend available by name, and to 'auto' on the same terms as the built-in ones. */
export function registerBackend(backend: Backend): void {
  addBackend(backend, allBackends());
}

/** Opens each backend to see whether it can run here. */
export function listBackends(): Promise<BackendStatus[]> {
  return Promise.all(allBackends().map(statusOf));
}

async function statusOf(backend: Backend): Promise<BackendStatus> {
  const { name } = backend;
  try {
    return { name, available: true, device: (await finishAsync(openDevice(backend, undefined, false))).description };
  } catch (error) {
    return { name, available: false, reason: messageOf(error) };
  }
}

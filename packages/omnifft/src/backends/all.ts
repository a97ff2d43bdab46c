import type { Backend } from '@omnifft/core';
import { threads } from '@omnifft/threads';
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

/** The backends of the asynchronous entry, in the order that 'auto' tries them. `omnifft/sync` never imports this. */
export function allBackends(): readonly Backend[] {
  return [...inThreadBackends(), threads, webgpu, ...registeredBackends()];
}

/** Makes a third party's backend available by name, and to 'auto' after the built-in ones. */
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
    return { name, available: true, device: (await backend.open()).description };
  } catch (error) {
    return { name, available: false, reason: error instanceof Error ? error.message : String(error) };
  }
}

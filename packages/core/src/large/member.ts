import type { Backend, Device, Settings } from '../contract.js';
import type { Arithmetic } from '../math/ring.js';

/** A device that takes chunks. Its `memoryLimit` is for all its programs together. */
export interface Member {
  readonly backend: Backend;
  readonly device: Device;
  readonly settings: Settings;
  readonly arithmetic: Arithmetic;
  /** The caller did not ask for it, so it takes only the host's passes of the hybrid pipeline. */
  readonly isHelper?: boolean;
}

/** It is a CPU, whose memory is the host's. */
export function isOnHost({ backend: { capabilities } }: Member): boolean {
  return capabilities.hasViews ?? capabilities.synchronous;
}

export function isSynchronous({ backend }: Member): boolean {
  return backend.capabilities.synchronous;
}

/** Those that the caller asked for. */
export function withoutHelpers(members: Iterable<Member>): Member[] {
  return [...members].filter(({ isHelper }) => !isHelper);
}

import type { Backend } from '@omnifft/core';
import type { Arithmetic, Device, Settings } from '@omnifft/core/backend';

/** A device that takes chunks. Its `memoryLimit` is for all its programs together. */
export interface ChunkDevice {
  readonly backend: Backend;
  readonly device: Device;
  readonly settings: Settings;
  readonly arithmetic: Arithmetic;
  /**
   * Whether the device was added without the caller asking for it. If so, it takes only the host's passes of the hybrid
   * pipeline.
   */
  readonly isHelper?: boolean;
}

/** Whether the device is a CPU, whose memory is the host's. */
export function isOnHost({ backend: { capabilities } }: ChunkDevice): boolean {
  return capabilities.hasViews ?? capabilities.synchronous;
}

export function isSynchronous({ backend }: ChunkDevice): boolean {
  return backend.capabilities.synchronous;
}

/** The devices that the caller asked for. */
export function withoutHelpers(devices: Iterable<ChunkDevice>): ChunkDevice[] {
  return [...devices].filter(({ isHelper }) => !isHelper);
}

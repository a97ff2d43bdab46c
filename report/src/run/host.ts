import type { ContestantLoader } from '@omnifft/bench';
import type { Backend } from '@omnifft/core';
import type { GPU } from 'gpu.js';

/** All that differs between a page and Node, Deno or Bun. */
export interface Host {
  readonly runtime: { readonly name: string; readonly version: string };
  /** The version of omnifft. */
  readonly version: string;
  /** The peers that need native code or another process, and so cannot load in a page. */
  readonly nativePeers: Readonly<Record<'cpu' | 'webgpu', readonly ContestantLoader[]>>;
  loadTfjs(): Promise<Backend>;
  loadGpuJs(): Promise<typeof GPU>;
}

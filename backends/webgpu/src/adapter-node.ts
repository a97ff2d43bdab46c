import { FFTError } from '@omnifft/core';
import { firstLineOf } from '@omnifft/core/backend';
import { claim } from '@omnifft/core/internal';
import {
  adapterFrom,
  hasLanguageFeature as hasOwnLanguageFeature,
  requestAdapter as requestOwnAdapter,
} from './adapter.js';
import { sleepBetweenPolls } from './runtime/polling.js';

declare const process: { readonly platform: string; readonly env: Record<string, string | undefined> };

interface Dawn {
  create(flags: string[]): GPU;
}

/** Dawn offers subgroup matrices only under this toggle. A device still has only the features that it asks for. */
const EXPERIMENTAL_FEATURES = 'enable-dawn-features=allow_unsafe_apis';

/**
 * Every Dawn instance is kept, by its flags, because Dawn crashes the process if one is collected while its devices
 * live.
 */
const instances = new Map<string, GPU>();

/** Deno has its own WebGPU. Node gets Dawn from the `webgpu` package: on the native API, or failing that OpenGL ES. */
export async function requestAdapter(): Promise<GPUAdapter> {
  if (globalThis.navigator?.gpu) return requestOwnAdapter();
  const dawn = await loadDawn();
  const adapter = await adapterWith(dawn, [EXPERIMENTAL_FEATURES]);
  if (adapter) return adapter;

  const failure = (reason: string): FFTError =>
    new FFTError('BACKEND_UNAVAILABLE', `Dawn found no adapter${reason}; install a Vulkan, Metal or D3D12 driver`);
  // Dawn's OpenGL ES uses EGL and the webgl backend uses GLX, and the two cannot share a thread.
  const claimed = claim('OpenGL', 'webgpu');
  if (typeof claimed === 'string') throw failure(`, and the ${claimed} backend is using OpenGL on this thread`);
  const { env } = process;
  if (process.platform === 'linux' && !env.DISPLAY && !env.WAYLAND_DISPLAY) env.EGL_PLATFORM ??= 'surfaceless';
  const fallback = await adapterWith(dawn, ['backend=opengles']);
  if (fallback) return fallback;
  // No adapter came of the claim on OpenGL, so it is released for the webgl backend.
  claimed();
  throw failure(', even on OpenGL ES');
}

/** A device does not lead back to its instance, so of a caller's Dawn nothing is known until the backend loads it too. */
export function hasLanguageFeature(name: string): boolean {
  return hasOwnLanguageFeature(name) || [...instances.values()].some((gpu) => gpu.wgslLanguageFeatures.has(name));
}

/** Leaves the CPU to a software driver until `work` settles. */
export function restDuring(work: Promise<unknown>): void {
  if (instances.size > 0) sleepBetweenPolls(work);
}

function adapterWith(dawn: Dawn, flags: string[]): Promise<GPUAdapter | null> {
  const gpu = instances.get(flags.join()) ?? dawn.create(flags);
  instances.set(flags.join(), gpu);
  return adapterFrom(gpu);
}

async function loadDawn(): Promise<Dawn> {
  // The name is in a variable so that bundlers do not try to resolve this optional peer.
  const peer = 'webgpu';
  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ peer);
  } catch (cause) {
    throw new FFTError(
      'BACKEND_UNAVAILABLE',
      `the 'webgpu' package did not load (${firstLineOf(cause)}); npm install webgpu@0.6.2`,
      { cause },
    );
  }
}

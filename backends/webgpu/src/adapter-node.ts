import { FFTError } from '@omnifft/core';
import { adapterFrom, requestAdapter as requestOwnAdapter } from './adapter.js';

declare const process: { readonly platform: string; readonly env: Record<string, string | undefined> };

interface Dawn {
  create(flags: string[]): GPU;
}

/** Dawn crashes the process if an instance is collected while its devices live. */
const instances = new Map<string, GPU>();

/** Deno has its own WebGPU. Node gets Dawn from the `webgpu` package: on the native API, or failing that OpenGL ES. */
export async function requestAdapter(): Promise<GPUAdapter> {
  if (globalThis.navigator?.gpu) return requestOwnAdapter();
  const dawn = await loadDawn();
  for (const flag of ['', 'backend=opengles']) {
    const { env } = process;
    if (flag && process.platform === 'linux' && !env.DISPLAY && !env.WAYLAND_DISPLAY)
      env.EGL_PLATFORM ??= 'surfaceless';
    const gpu = instances.get(flag) ?? dawn.create(flag ? [flag] : []);
    instances.set(flag, gpu);
    const adapter = await adapterFrom(gpu);
    if (adapter) return adapter;
  }
  throw new FFTError(
    'BACKEND_UNAVAILABLE',
    'Dawn found no adapter; install a Vulkan, Metal, D3D12 or OpenGL ES driver',
  );
}

async function loadDawn(): Promise<Dawn> {
  // In a variable, so that bundlers leave an optional peer alone.
  const peer = 'webgpu';
  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ peer);
  } catch (cause) {
    const reason = (cause as Error).message.split('\n')[0];
    throw new FFTError(
      'BACKEND_UNAVAILABLE',
      `the 'webgpu' package did not load (${reason}); npm install webgpu@0.6.2`,
      { cause },
    );
  }
}

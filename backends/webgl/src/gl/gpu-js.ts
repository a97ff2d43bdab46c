import { FFTError } from '@omnifft/core';

// The part of gpu.js that is used, declared here because it is an optional peer.

/** Clones share the memory, which is freed when the last of them is deleted. */
export interface Texture {
  readonly texture: WebGLTexture;
  readonly size: ArrayLike<number>;
  clone(): Texture;
  delete(): void;
}

export interface Kernel {
  (...values: readonly (Texture | Float32Array | number)[]): Texture;
  readonly context: WebGLRenderingContext | WebGL2RenderingContext | null;
  setOutput(size: readonly number[]): void;
}

export interface Gpu {
  createKernel(source: string, settings: object): Kernel;
  destroy(): Promise<void>;
}

export type Mode = 'webgl2' | 'webgl' | 'headlessgl';
export type GpuClass = new (settings: { mode: Mode }) => Gpu;

/** A specifier that bundlers cannot see, so that they neither demand the package nor include it. */
function importUnbundled(specifier: string): Promise<{ default?: { GPU: GpuClass } }> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ specifier);
}

export async function findGpuJs(): Promise<GpuClass> {
  const scope = globalThis as unknown as { GPU: GpuClass };
  // WebGPU has a global of the same name.
  if (scope.GPU?.prototype?.createKernel) return scope.GPU;
  try {
    const module = await importUnbundled('gpu.js');
    // Through an import map its browser build exports nothing, and defines the global.
    return module.default?.GPU ?? scope.GPU;
  } catch (cause) {
    throw new FFTError(
      'BACKEND_UNAVAILABLE',
      'gpu.js could not be loaded. Install it (npm install gpu.js); in a browser, also import it or pass it to webglBackend(GPU)',
      { cause },
    );
  }
}

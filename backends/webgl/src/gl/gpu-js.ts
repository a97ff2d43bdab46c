import { FFTError } from '@omnifft/core';

// The types of the part of gpu.js that this backend uses. They are declared here because gpu.js is an optional peer,
// whose own types may not be installed.

/** A gpu.js pipeline texture. Clones share its memory, which is freed when the last clone is deleted. */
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

/** Imports by a specifier that bundlers cannot see, so that they neither require the package nor include it. */
function importUnbundled(specifier: string): Promise<{ default?: { GPU: GpuClass } }> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ specifier);
}

/** The `GPU` class that gpu.js defines as a global in a page, or else the one from importing gpu.js. */
export async function findGpuJs(): Promise<GpuClass> {
  const scope = globalThis as unknown as { GPU: GpuClass };
  // WebGPU also has a global named GPU, so the class is recognised by its method.
  if (scope.GPU?.prototype?.createKernel) return scope.GPU;
  try {
    const module = await importUnbundled('gpu.js');
    // Loaded through an import map, gpu.js's browser build exports nothing and defines the global instead.
    return module.default?.GPU ?? scope.GPU;
  } catch (cause) {
    throw new FFTError(
      'BACKEND_UNAVAILABLE',
      'gpu.js could not be loaded. Install it (npm install gpu.js); in a browser, also import it or pass it to webglBackend(GPU)',
      { cause },
    );
  }
}

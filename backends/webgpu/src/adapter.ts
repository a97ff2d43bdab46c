import { FFTError } from '@omnifft/core';

/** An adapter from the platform's own WebGPU, `navigator.gpu`. */
export async function requestAdapter(): Promise<GPUAdapter> {
  const gpu = globalThis.navigator?.gpu;
  if (!gpu)
    throw new FFTError(
      'BACKEND_UNAVAILABLE',
      'navigator.gpu is missing; WebGPU needs a browser that has it, and a secure context',
    );
  const adapter = await adapterFrom(gpu);
  if (adapter) return adapter;
  throw new FFTError(
    'BACKEND_UNAVAILABLE',
    'WebGPU found no adapter; check that a GPU driver is installed and not blocked',
  );
}

/** Asks for a core adapter first, and then for a compatibility one, which is all that older GPUs offer. */
export async function adapterFrom(gpu: GPU): Promise<GPUAdapter | null> {
  const options = { powerPreference: 'high-performance', featureLevel: 'compatibility' } as const;
  return (await gpu.requestAdapter({ powerPreference: options.powerPreference })) ?? gpu.requestAdapter(options);
}

/** Whether the platform's WGSL has an extension of the language. */
export function hasLanguageFeature(name: string): boolean {
  return globalThis.navigator?.gpu?.wgslLanguageFeatures?.has(name) ?? false;
}

/** Leaves the CPU to a software driver until `work` settles. A platform's own WebGPU does that by itself. */
export function restDuring(_work: Promise<unknown>): void {}

import type { HostArrayType } from '@omnifft/core/backend';
import type { Launch } from '@omnifft/simd/internal';
import { prebuiltKernels } from '#prebuilt';
import { assemble } from '../assembler.js';
import type { Features } from '../features.js';
import type { PrebuiltKernels } from './prebuilt-none.js';
import { printSharedKernel } from './print.js';

/** Kernels are few, since they depend on no size. This bound is for a program that keeps making new kinds of plan. */
const MOST_KERNELS = 1024;

/** The compiled shared kernels of one precision, each a module of its own, by their keys. */
export class KernelLibrary {
  private readonly modules = new Map<string, WebAssembly.Module>();
  private readonly prebuilt: PrebuiltKernels;

  constructor(
    private readonly ArrayType: HostArrayType,
    features: Features,
  ) {
    this.prebuilt = prebuiltKernels(libraryName(ArrayType, features));
  }

  /** Throws the engine's error if this thread may not compile synchronously. */
  moduleFor(launch: Launch): WebAssembly.Module {
    const { modules } = this;
    let module = modules.get(launch.key);
    if (!module) {
      if (modules.size === MOST_KERNELS) modules.clear();
      module = new WebAssembly.Module(this.prebuilt(launch.key) ?? printModule(launch, this.ArrayType));
      modules.set(launch.key, module);
    }
    return module;
  }
}

export function libraryName(ArrayType: HostArrayType, { fusedMultiplyAdd }: Features): string {
  return `f${8 * ArrayType.BYTES_PER_ELEMENT}${fusedMultiplyAdd ? '-fma' : ''}`;
}

export function printModule(launch: Launch, ArrayType: HostArrayType): Uint8Array<ArrayBuffer> {
  return assemble([printSharedKernel(launch.generate(), ArrayType)]);
}

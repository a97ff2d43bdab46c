import { FFTError } from '@omnifft/core';
import type { Arithmetic } from '@omnifft/core/backend';
import { scalarBytes } from '@omnifft/core/backend';
import { type Coroutine, finishAsync } from '@omnifft/core/internal';
import type { Machine } from '@omnifft/simd';
import { assemble, Code } from './assembler.js';
import { link, MustAwait } from './link.js';
import { ARITHMETIC, SIMD, VECTOR_BYTES } from './simd.js';

export interface Features {
  readonly fusedMultiplyAdd: boolean;
}

export function machineFor({ fusedMultiplyAdd }: Features, arithmetic: Arithmetic): Machine {
  return { lanes: VECTOR_BYTES / scalarBytes(arithmetic), fusedMultiplyAdd };
}

export function describeFeatures({ fusedMultiplyAdd }: Features): string {
  return `WebAssembly SIMD128${fusedMultiplyAdd ? ' with relaxed-SIMD FMA' : ''}`;
}

/**
 * Finds what the engine supports by running a little code, since a content security policy shows itself only when
 * something is compiled.
 */
export function* detectFeatures(mayWait: boolean): Coroutine<Features> {
  if (typeof WebAssembly !== 'object')
    throw new FFTError('BACKEND_UNAVAILABLE', "this engine has no WebAssembly; use the 'js' backend");
  const memory = allocateOnePage();
  try {
    yield* compute(ARITHMETIC[4].add, [1, 2], memory, mayWait);
  } catch (cause) {
    if (cause instanceof MustAwait) throw cause;
    const remedy = "allow 'wasm-unsafe-eval' in the content security policy, or use the 'js' backend";
    throw new FFTError('BACKEND_UNAVAILABLE', `WebAssembly SIMD does not compile here (${cause}); ${remedy}`, {
      cause,
    });
  }
  try {
    // The result is checked, because drafts of relaxed SIMD gave this opcode its operands in another order.
    return { fusedMultiplyAdd: (yield* compute(ARITHMETIC[4].fnma, [2, 3, 7], memory, mayWait)) === 1 };
  } catch {
    return { fusedMultiplyAdd: false };
  }
}

/** Engines reserve gigabytes of addresses for any memory, so under `ulimit -v` even one page may be refused. */
function allocateOnePage(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1, maximum: 1 });
  } catch (cause) {
    throw new FFTError(
      'BACKEND_UNAVAILABLE',
      `the engine gives no WebAssembly memory (${cause}); use the 'js' backend`,
      { cause },
    );
  }
}

/** Applies one SIMD instruction to f32 operands, and returns the first lane of the result. */
function* compute(
  opcode: number,
  operands: readonly number[],
  memory: WebAssembly.Memory,
  mayWait: boolean,
): Coroutine<number> {
  const code = new Code().int(0);
  for (const at of operands.keys())
    code
      .int(4 * at)
      .simd(SIMD.splat[4])
      .memory(0);
  code.simd(opcode).simd(SIMD.store[16]).memory(0);
  const floats = new Float32Array(memory.buffer);
  floats.set(operands);
  const { entry } = yield* link(assemble([{ parameters: 0, integers: 0, vectors: 0, code }]), memory, mayWait);
  entry();
  return floats[0];
}

export function detectFeaturesAsync(): Promise<Features> {
  return finishAsync(detectFeatures(true));
}

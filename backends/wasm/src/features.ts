import { FFTError } from '@omnifft/core';
import { type Arithmetic, scalarBytes } from '@omnifft/core/backend';
import type { Machine } from '@omnifft/core/vector';
import { assemble, Code, instantiate } from './assembler.js';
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

/** Runs a little code, since a content security policy shows itself only when something is compiled. */
export function detectFeatures(): Features {
  if (typeof WebAssembly !== 'object')
    throw new FFTError('BACKEND_UNAVAILABLE', "this engine has no WebAssembly; use the 'js' backend");
  try {
    compute(ARITHMETIC[4].add, [1, 2]);
  } catch (cause) {
    const remedy = "allow 'wasm-unsafe-eval' in the content security policy, or use the 'js' backend";
    throw new FFTError('BACKEND_UNAVAILABLE', `WebAssembly SIMD does not compile here (${cause}); ${remedy}`, {
      cause,
    });
  }
  try {
    // Drafts of relaxed SIMD took the same opcode's operands in another order.
    return { fusedMultiplyAdd: compute(ARITHMETIC[4].fnma, [2, 3, 7]) === 1 };
  } catch {
    return { fusedMultiplyAdd: false };
  }
}

function compute(opcode: number, operands: readonly number[]): number {
  const code = new Code().int(0);
  for (const at of operands.keys())
    code
      .int(4 * at)
      .simd(SIMD.splat[4])
      .memory(0);
  code.simd(opcode).simd(SIMD.store[16]).memory(0);
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
  const floats = new Float32Array(memory.buffer);
  floats.set(operands);
  instantiate(assemble([{ parameters: 0, integers: 0, vectors: 0, code }]), memory)();
  return floats[0];
}

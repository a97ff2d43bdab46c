import type { Machine } from '@omnifft/simd';

export interface InstructionSet {
  readonly name: string;
  readonly vectorBytes: number;
  readonly fusedMultiplyAdd: boolean;
  /** Two vectors shuffle cheaply only within segments of this size. */
  readonly segmentBytes?: number;
}

export const AVX_512: InstructionSet = {
  name: 'AVX-512 with FMA',
  vectorBytes: 64,
  fusedMultiplyAdd: true,
};
export const AVX2: InstructionSet = {
  name: 'AVX2 with FMA',
  vectorBytes: 32,
  fusedMultiplyAdd: true,
  segmentBytes: 16,
};
export const NEON: InstructionSet = { name: 'NEON with FMA', vectorBytes: 16, fusedMultiplyAdd: true };

const NARROWEST_VECTOR_BYTES = 16;

/** The widest instruction set that the compiler's predefined macros announce. */
export function instructionSetOf(macros: ReadonlyMap<string, string>): InstructionSet {
  if (macros.has('__AVX512VL__')) return AVX_512;
  if (macros.has('__AVX2__') && macros.has('__FMA__')) return AVX2;
  if (macros.has('__AVX__')) return { ...AVX2, name: 'AVX', fusedMultiplyAdd: false };
  if (macros.has('__aarch64__')) return NEON;
  const name = macros.has('__SSE2__') ? 'SSE2' : '128-bit vectors';
  return { name, vectorBytes: NARROWEST_VECTOR_BYTES, fusedMultiplyAdd: false };
}

export function machineOf(set: InstructionSet, scalarBytes: number): Machine {
  return {
    lanes: set.vectorBytes / scalarBytes,
    fusedMultiplyAdd: set.fusedMultiplyAdd,
    compiledAhead: true,
    fewestLanes: NARROWEST_VECTOR_BYTES / scalarBytes,
    segmentLanes: (set.segmentBytes ?? set.vectorBytes) / scalarBytes,
  };
}

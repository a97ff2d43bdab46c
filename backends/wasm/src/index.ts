import { type Arithmetic, type Backend, type Device, scalarBytes } from '@omnifft/core/backend';
import { type Machine, scheduleForVectors, vectorTarget } from '@omnifft/core/vector';
import { detectFeatures } from './features.js';
import { WasmProgram } from './program.js';
import { VECTOR_BYTES } from './simd.js';

let device: Device | undefined;

function openDevice(): Device {
  const { fusedMultiplyAdd } = detectFeatures();
  const machineFor = (arithmetic: Arithmetic): Machine => ({
    lanes: VECTOR_BYTES / scalarBytes(arithmetic),
    fusedMultiplyAdd,
  });
  return {
    description: `WebAssembly SIMD128${fusedMultiplyAdd ? ' with relaxed-SIMD FMA' : ''}`,
    target: (kind) => vectorTarget(machineFor({ kind }), { kind }),
    compile: (plan, { memoryLimit }) =>
      new WasmProgram(plan, scheduleForVectors(plan, machineFor(plan.arithmetic)), memoryLimit),
  };
}

/** Generates a WebAssembly SIMD module for each plan. */
export const wasm: Backend = {
  name: 'wasm',
  capabilities: {
    precisions: ['f32', 'f64'],
    strategies: ['stockham', 'fused', 'six-step'],
    synchronous: true,
    // A plan has room for about five such arrays in WebAssembly's 4 GiB.
    maxArrayBytes: 2 ** 29,
  },
  open: () => (device ??= openDevice()),
};

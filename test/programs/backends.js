import { js } from '@omnifft/js';
import { native } from '@omnifft/native';
import { tfjs } from '@omnifft/tfjs';
import { threads } from '@omnifft/threads';
import { wasm } from '@omnifft/wasm';
import { webgl } from '@omnifft/webgl';
import { webgpu } from '@omnifft/webgpu';

export const BACKENDS = { js, wasm, threads, native, webgpu, webgl, tfjs };

/** 'auto' is asked for what any machine can do. */
export const capabilitiesOf = (name) => (BACKENDS[name] ?? wasm).capabilities;

export const arrayTypeOf = (precision) =>
  ({ f64: Float64Array, f32x2: Float64Array, modular: Uint32Array })[precision] ?? Float32Array;

/** The accuracy that is promised for 4096 points. */
export const BOUNDS = { f64: 1.6e-15, f32: 8.3e-7, f32x2: 1e-13, f16x2: 5e-6, f16: 3e-3, modular: 0 };

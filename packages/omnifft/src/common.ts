// What `omnifft` and `omnifft/sync` both export.
export type { Backend, FFTErrorCode, Norm, Plan, PlanSpec, Precision, Progress, ResidentBuffer } from '@omnifft/core';
export { exportWisdom, FFTError, forgetWisdom, importWisdom, type WisdomReport } from '@omnifft/core';
export { complex, real } from './array/construct.js';
export type { ArrayInput, NDArray } from './array/types.js';
export { type Fallback, watchFallbacks } from './backends/fallbacks.js';
export type { PlanOptions } from './backends/options.js';
export { planSync } from './backends/plan-sync.js';
export { fftfreq, rfftfreq } from './helpers/frequencies.js';
export { nextFastLen } from './helpers/next-fast-len.js';
export { fftshift, ifftshift } from './helpers/shift.js';
export { type Channelizer, type ChannelizerOptions, createChannelizer } from './streams/channelizer.js';
export { type Convolver, type ConvolverOptions, createConvolver } from './streams/convolver.js';
export type { NTTOptions, PolymulOptions } from './transform/modular-call.js';
export type {
  ChannelizeOptions,
  ConvolveOptions,
  DCTNOptions,
  DCTOptions,
  FFTNOptions,
  FFTOptions,
  ISTFTOptions,
  PoissonOptions,
  STFTOptions,
} from './transform/options.js';

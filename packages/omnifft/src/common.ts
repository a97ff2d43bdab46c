// What `omnifft` and `omnifft/sync` both export.
export type { Backend, FFTErrorCode, Norm, Plan, PlanSpec, Precision, Progress, ResidentBuffer } from '@omnifft/core';
export { exportWisdom, FFTError, forgetWisdom, importWisdom, type WisdomReport } from '@omnifft/core';
export { complex, real } from './arrays/construct.js';
export type { ArrayInput, NDArray } from './arrays/types.js';
export { fftfreq, rfftfreq } from './helpers/frequencies.js';
export { nextFastLen } from './helpers/next-fast-len.js';
export { fftshift, ifftshift } from './helpers/shift.js';
export { type Fallback, watchFallbacks } from './selection/fallbacks.js';
export type { PlanOptions } from './selection/options.js';
export { planSync } from './selection/plan-sync.js';
export { type Channelizer, type ChannelizerOptions, createChannelizer } from './streams/channelizer.js';
export { type Convolver, type ConvolverOptions, createConvolver } from './streams/convolver.js';
export { createIstft, type ISTFTStream, type ISTFTStreamOptions } from './streams/istft.js';
export { createStft, type STFTStream, type STFTStreamOptions } from './streams/stft.js';

// What `omnifft` and `omnifft/sync` both export.
export type { Backend, FFTErrorCode, Norm, Plan, PlanSpec, Precision, Progress, ResidentBuffer } from '@omnifft/core';
export { exportWisdom, FFTError, forgetWisdom, importWisdom, type WisdomReport } from '@omnifft/core';
export { complex, real } from './arrays/construct.js';
export type { ArrayInput, NDArray } from './arrays/types.js';
export { decibels, magnitude, phase, power } from './helpers/elementwise.js';
export { fhtoffset } from './helpers/fht-offset.js';
export { fftfreq, rfftfreq } from './helpers/frequencies.js';
export { melFilters } from './helpers/mel-filters.js';
export { multiply } from './helpers/multiply.js';
export { nextFastLen } from './helpers/next-fast-len.js';
export { fftshift, ifftshift } from './helpers/shift.js';
export { getWindow } from './helpers/windows.js';
export { type Fallback, watchFallbacks } from './selection/fallbacks.js';
export type { PlanOptions } from './selection/options.js';
export { planSync } from './selection/plan-sync.js';
export { type Channelizer, type ChannelizerOptions, createChannelizer } from './streams/channelizer.js';
export { type Convolver, type ConvolverOptions, createConvolver } from './streams/convolver.js';

// The one list of transforms. omnifft's functions import their own family's exports from here, and not the list, so
// that a bundle holds only the transforms that it uses.

import { convolution } from './convolution/family.js';
import type { ConvolutionInput } from './convolution/problem.js';
import { fourier } from './fourier/family.js';
import type { FourierInput, FourierOutput } from './fourier/spec.js';
import { frames } from './frames/family.js';
import { hankel } from './hankel/family.js';
import { hilbert } from './hilbert/family.js';
import { modular } from './modular/family.js';
import type { PolymulInput } from './modular/spec.js';
import { poisson } from './poisson/family.js';
import { resample } from './resample/family.js';
import { spectra } from './spectra/family.js';
import type { CsdInput } from './spectra/spec.js';
import { trig } from './trig/family.js';

export * from './convolution/family.js';
export * from './fourier/family.js';
export * from './frames/family.js';
export * from './hankel/family.js';
export * from './hilbert/family.js';
export * from './modular/family.js';
export * from './poisson/family.js';
export * from './resample/family.js';
export * from './spectra/family.js';
export * from './trig/family.js';

export const FAMILIES = [
  fourier,
  trig,
  convolution,
  frames,
  spectra,
  poisson,
  hilbert,
  resample,
  hankel,
  modular,
] as const;

/**
 * How a plan of this spec takes its input and gives its output, where `Part` is one array. Both are `never` for a
 * spec that has just one array on that side, so a family is named here only if it has several.
 */
export type InputParts<Spec, Part> =
  FourierInput<Spec, Part> | ConvolutionInput<Spec, Part> | PolymulInput<Spec, Part> | CsdInput<Spec, Part>;
export type OutputParts<Spec, Part> = FourierOutput<Spec, Part>;

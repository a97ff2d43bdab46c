import type { Family, Problem } from '../family.js';
import { featureProblem } from './features.js';
import type { CsdSpec, FeatureSpec, WelchSpec } from './spec.js';
import { welchProblem } from './welch.js';

export { featureBlocks, welchBlocks } from './blocks.js';
export { featureKeys, featureProblem } from './features.js';
export { MEL_KEYS, type MelOptions, melBands, melScaleOf } from './mel.js';
export type { CsdSpec, MelSpectrogramSpec, MfccSpec, SpectrogramSpec, WelchSpec } from './spec.js';
export { WELCH_KEYS, welchFraming, welchProblem } from './welch.js';

/** Transforms that take the powers of a signal's frames, and filter or average them. */
export const spectra = {
  kinds: ['spectrogram', 'melSpectrogram', 'mfcc', 'welch', 'csd'],
  problemOf(spec: FeatureSpec | WelchSpec | CsdSpec): Problem {
    return spec.kind === 'welch' || spec.kind === 'csd' ? welchProblem(spec) : featureProblem(spec);
  },
} satisfies Family<FeatureSpec | WelchSpec | CsdSpec>;

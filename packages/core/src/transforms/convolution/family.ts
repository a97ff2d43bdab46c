import type { Family } from '../family.js';
import type { ConvolutionSpec } from './problem.js';
import { convolutionProblem } from './problem.js';

export { convolutionBlocks } from './blocks.js';
export { partitionedProblem } from './partitioned.js';
export { type ConvolutionInput, type ConvolutionSpec, convolutionProblem } from './problem.js';

/** Linear convolution and correlation. */
export const convolution = {
  kinds: ['convolve', 'correlate'],
  problemOf: convolutionProblem,
  loadChunking: () => import('./chunks.js'),
} satisfies Family<ConvolutionSpec>;

// The build writes this module by running `generate/main.js`.
import type { Kernels } from './frame.js';

export declare function printedKernels(workspace: Float64Array): Kernels;

// The build writes this module by running `generate/main.js`.
import type { Kernels } from './frame.js';

/** For complex lengths with factors 2, 3 and 5, and even real ones. */
export declare const COMMON_KERNELS: Kernels;
/** For larger prime factors, odd real lengths, split arrays and the other transforms. */
export declare const FURTHER_KERNELS: Kernels;
/** The common ones and radix 7 again, for streams that all lie in the one array. */
export declare function workspaceKernels(workspace: Float64Array): Kernels;

import type { Kernel } from './frame.js';

/** By the key of their shape. The build writes this module by running `generate/main.js`. */
export declare const KERNELS: Readonly<Record<string, Kernel | undefined>>;

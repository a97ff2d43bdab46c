import type { Kernel } from './frame.js';

// By the key of their shape. The build writes this module by running `generate/main.js`.

/** For complex lengths with small factors, and even real ones. */
export declare const COMMON_KERNELS: Readonly<Record<string, Kernel | undefined>>;
/** For odd real lengths, large prime factors and split arrays. */
export declare const FURTHER_KERNELS: Readonly<Record<string, Kernel | undefined>>;

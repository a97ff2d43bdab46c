/**
 * What the portability report switches off, to see what each is worth on a device. Every combination is correct.
 *
 * - fusion: a workgroup takes its lines through many stages. The last four act only inside such a kernel.
 * - radices: butterflies of up to 16 points in registers, and not only of 4 and of primes.
 * - packing: short lines share a workgroup.
 * - coalescing: strided lines go abreast, so that neighbouring threads touch neighbouring elements.
 * - swizzle: workgroup memory is laid out against bank conflicts.
 * - shuffles: exchanges within a subgroup bypass workgroup memory.
 */
export const OPTIMISATIONS = ['fusion', 'radices', 'packing', 'coalescing', 'swizzle', 'shuffles'] as const;
export type Optimisation = (typeof OPTIMISATIONS)[number];

import type { Ring } from './ring.js';

/** The forward DFT as a square matrix of scalars, row by row. It acts on elements with their components side by side. */
export function dftMatrix(ring: Ring, size: number): number[][] {
  return Array.from({ length: size }, (_, bin) => {
    const roots = Array.from({ length: size }, (_, point) => ring.root(size, bin * point));
    if (ring.components === 1) return [roots.map(([re]) => re)];
    return [roots.flatMap(([re, im]) => [re, ring.negate(im)]), roots.flatMap(([re, im]) => [im, re])];
  }).flat();
}

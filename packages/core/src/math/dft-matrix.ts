import { unitRoot } from './roots.js';

/** The forward DFT of `size` complex points as a real matrix, row by row. It acts on interleaved values. */
export function dftMatrix(size: number): number[][] {
  return Array.from({ length: size }, (_, bin) => {
    const roots = Array.from({ length: size }, (_, point) => unitRoot(size, bin * point));
    return [roots.flatMap(([re, im]) => [re, -im]), roots.flatMap(([re, im]) => [im, re])];
  }).flat();
}

import { printedKernels as directKernels } from './direct-kernels.js';
import { printedKernels as filterKernels } from './filter-kernels.js';
import { printedKernels } from './frame-kernels.js';
import { printedKernels as streamKernels } from './stream-kernels.js';
import { printedKernels as symmetricKernels } from './symmetric-kernels.js';
import { kernelSets } from './workspace.js';

/**
 * Makes the printed kernels of the transforms of frames available. They give the results that the interpreter would, only
 * sooner. They are kept apart so that a bundler can drop them from a program that takes only plain transforms.
 */
export function addFrameKernels(): void {
  kernelSets.add(printedKernels);
}

/** Likewise for `hilbert`, `resample` and the Hankel transforms. */
export function addFilterKernels(): void {
  kernelSets.add(filterKernels);
}

/** Likewise for the transforms of symmetric data: the Hermitian ones, the DCTs and the DSTs. */
export function addSymmetricKernels(): void {
  kernelSets.add(symmetricKernels);
}

/** Likewise for direct convolution. */
export function addDirectKernels(): void {
  kernelSets.add(directKernels);
}

/** Likewise for the streams. */
export function addStreamKernels(): void {
  kernelSets.add(streamKernels);
}

/** Makes every printed kernel available, for a caller that may plan any kind of problem. */
export function addAllKernels(): void {
  addFrameKernels();
  addFilterKernels();
  addSymmetricKernels();
  addDirectKernels();
}

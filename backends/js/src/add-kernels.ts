import { printedKernels } from './frame-kernels.js';
import { kernelSets } from './workspace.js';

/**
 * Makes the printed kernels of the transforms of frames available. They give the results that the interpreter would, only
 * sooner. They are kept apart so that a bundler can drop them from a program that takes only plain transforms.
 */
export function addFrameKernels(): void {
  kernelSets.add(printedKernels);
}

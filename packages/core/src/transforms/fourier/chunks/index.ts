import { decomposeInPhases } from '../../../chunking/decomposition.js';
import type { Chunking } from '../../family.js';
import type { Fourier } from '../fourier.js';
import { fourierPhases } from './phases.js';
import { inOrder } from './reorder.js';

export const decompose: Chunking['decompose'] = (problem, limits) => {
  const fourier = problem.outline as unknown as Fourier;
  return decomposeInPhases(problem, ({ absoluteStrides }) => {
    const phases = fourierPhases(fourier, absoluteStrides, limits);
    return phases && inOrder(phases, fourier);
  });
};

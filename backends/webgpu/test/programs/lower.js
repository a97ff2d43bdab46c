import { planIR } from '@omnifft/core/backend';
import { problemOf } from '@omnifft/core/internal';
import { targetFor } from '../../dist/limits.js';
import { Lowering } from '../../dist/lowering.js';

const LIMITS = { threads: 256, sharedWords: 4096 };

/** A spec's dispatches and shaders, within WebGPU's default limits. */
export function lower(spec, fused) {
  const { arithmetic } = problemOf(spec);
  const lowering = new Lowering(LIMITS, arithmetic, {});
  return lowering.lower(planIR(spec, lowering.narrowed(targetFor(lowering.limits, fused))));
}

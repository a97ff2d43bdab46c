import { planIR } from '@omnifft/core/backend';
import { problemOf } from '@omnifft/core/internal';
import { targetFor } from '../../dist/limits.js';
import { Lowering } from '../../dist/lowering.js';

export const DEFAULT_LIMITS = { threads: 256, sharedWords: 4096 };

/** The limits of a device with subgroups of 32, and subgroup matrices of these shapes, each [type, M, N, K]. */
export function limitsWithMatrices(shapes) {
  const matrixShapes = shapes.map(([componentType, M, N, K]) => ({
    componentType,
    resultComponentType: 'f32',
    M,
    N,
    K,
  }));
  return { ...DEFAULT_LIMITS, subgroups: { least: 32, most: 32 }, hasHalves: true, matrixShapes };
}

/** A spec's dispatches and shaders. `failed` lists the features to do without, as if their probes had failed. */
export function lower(spec, fused, { limits = DEFAULT_LIMITS, strategy, failed = [] } = {}) {
  const { arithmetic } = problemOf(spec, strategy);
  const planned = new Lowering(limits, arithmetic, { strategy });
  const plan = planIR(spec, planned.narrowed(targetFor(planned.limits, fused)), strategy);
  const failures = new Map(failed.map((feature) => [feature, 'the test says so']));
  return new Lowering(limits, arithmetic, { strategy }, failures).lower(plan);
}

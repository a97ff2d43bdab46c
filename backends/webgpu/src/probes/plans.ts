import type { Strategy } from '@omnifft/core';
import { type Arithmetic, type LogicalBuffer, type PlanIR, planIR } from '@omnifft/core/backend';
import { problemOf } from '@omnifft/core/internal';
import { along, sum } from '@omnifft/core/ir';
import type { Feature } from '../features.js';
import { type Limits, targetFor } from '../limits.js';
import { type Lowered, Lowering } from '../lowering.js';

/** What a probe tests: an optional feature, or the plain kernels of an arithmetic, which no plan can do without. */
export type ProbeSubject = Feature | 'plain kernels';

/** A small plan, and the kernels that the ordinary printer makes of it. */
export interface ProbePlan {
  readonly plan: PlanIR;
  readonly lowered: Lowered;
}

/** A prime near 2³², so that every limb of a product is used. Its roots include those of order 2²⁰·3²·5·7·13. */
const MODULUS = 4293918721;

/** Inverse transforms have negative exponents and a scale, besides all that forward ones have. */
function inverseSpec(kind: Arithmetic['kind'], shape: number[], axis: number): Parameters<typeof planIR>[0] {
  const lines = { shape, axes: [axis] };
  return kind === 'modular'
    ? { kind: 'intt', modulus: MODULUS, ...lines }
    : { kind: 'ifft', precision: kind, ...lines };
}

/**
 * The probe of one subject on a device with these limits. Each thread has only a few points, because the time that a
 * driver takes to compile grows with the kernel.
 */
export function probePlanFor(subject: ProbeSubject, kind: Arithmetic['kind'], deviceLimits: Limits): ProbePlan {
  const transform = (
    shape: number[],
    axis: number,
    strategy: Strategy,
    radices: number[],
    changes?: Partial<Limits>,
  ) => {
    const spec = inverseSpec(kind, shape, axis);
    const lowering = new Lowering({ ...deviceLimits, ...changes }, problemOf(spec).arithmetic, { strategy });
    const plan = planIR(spec, { ...targetFor(lowering.limits, strategy !== 'stockham'), radices }, strategy);
    return { plan, lowered: lowering.lower(plan) };
  };
  switch (subject) {
    case 'plain kernels':
      return transform([8, 6], 1, 'stockham', [2, 3]);
    case 'workgroup exchange':
      // The threads of one column are far apart, so its values cross between subgroups. A third stage reuses the memory.
      return transform([12, 64], 0, 'fused', [2, 3], { subgroups: undefined });
    case 'shuffles': {
      // A row fills the smallest subgroup that the device claims to have, so every lane that a plan may use takes part.
      const length = 2 * (deviceLimits.subgroups?.least ?? 1);
      return transform([1024 / length, length], 1, 'fused', [2], { pointsPerThread: 2 });
    }
    case 'subgroup matrices':
      // The rows fill several subgroups, and end within a workgroup.
      return transform([150, 8], 1, 'matrix', [8]);
    case 'long twiddles': {
      const plan = longTwiddlePlan(problemOf(inverseSpec(kind, [2], 0)).arithmetic);
      return { plan, lowered: new Lowering(deviceLimits, plan.arithmetic, {}).lower(plan) };
    }
  }
}

/**
 * A transform with long twiddles has many stages, so this plan is just the multiplication. Its exponents have both
 * signs and span the whole order, which is no power of two: there a remainder would be a mere mask.
 */
function longTwiddlePlan(arithmetic: Arithmetic): PlanIR {
  const loop = { name: 'i', extent: 1100 };
  const index = along(loop);
  const [input, output] = ['in', 'out'].map(
    (name): LogicalBuffer => ({ name, length: loop.extent, components: arithmetic.kind === 'modular' ? 1 : 2 }),
  );
  const value = {
    op: 'mul',
    left: { op: 'load', access: { buffer: input, index, guards: [] } },
    right: { op: 'root', order: 4095 * 16, exponent: [sum(index, -700), sum(101)] },
  } as const;
  return {
    arithmetic,
    inputs: [{ buffer: input, region: index }],
    outputs: [{ buffer: output, region: index }],
    temporaries: [],
    stages: [{ kind: 'map', loops: [loop], writes: [{ access: { buffer: output, index, guards: [] }, value }] }],
  };
}

/**
 * The techniques that a driver may get wrong and that a plan can do without, each with what the lowering does instead.
 * A device must pass a probe of a feature before any plan relies on it there.
 */
export const FALLBACKS = {
  shuffles: 'values change threads through workgroup memory',
  'workgroup exchange': 'each stage is a dispatch of its own, through main memory',
  'long twiddles': 'every twiddle is read from a full table',
  'subgroup matrices': 'each thread computes its own products',
} as const;

export type Feature = keyof typeof FALLBACKS;

import type { Backend } from '@omnifft/core/backend';

/** Compiles C at the host's vector width for each plan. Needs Node, koffi and a C compiler. */
export const native: Backend = {
  name: 'native',
  capabilities: {
    precisions: ['f32', 'f64'],
    strategies: ['stockham', 'fused', 'six-step'],
    synchronous: true,
    plansAsynchronously: true,
    // Gathers use signed 32-bit byte offsets.
    maxArrayBytes: 2 ** 31,
  },
  open: async () => (await import('#device')).openDevice(),
};

import { u32 } from '../arithmetic/literals.js';
import type { SubgroupProducts } from './subgroup-product.js';

/** How each invocation of a kernel finds `thread`, its number in the schedule. */
export interface ThreadNumbering {
  readonly declarations: readonly string[];
  /** Parameters of the entry point. */
  readonly inputs: string;
  readonly statements: readonly string[];
  /** What must hold for an invocation to write. */
  readonly isNeeded: readonly string[];
}

export const BY_LOCAL_INDEX: ThreadNumbering = {
  declarations: [],
  inputs: '@builtin(local_invocation_index) thread: u32',
  statements: [],
  isNeeded: [],
};

/**
 * For kernels that shuffle, whose neighbouring threads must be lanes of one subgroup. WGSL promises no link between
 * lanes and local indexes, so each subgroup claims a range of numbers from an atomic counter.
 */
export const BY_SUBGROUP: ThreadNumbering = {
  declarations: ['enable subgroups;', 'var<workgroup> numbered: atomic<u32>;'],
  inputs: '@builtin(subgroup_invocation_id) lane: u32, @builtin(subgroup_size) lanes: u32',
  statements: [
    'var claimed = 0u;',
    'if (lane == 0u) { claimed = atomicAdd(&numbered, lanes); }',
    'let thread = subgroupMax(claimed) + lane;',
  ],
  isNeeded: [],
};

/** The workgroup is padded to whole subgroups, with invocations that only help with the products. */
export function forSubgroupMatrices(products: SubgroupProducts, threads: number, padded: number): ThreadNumbering {
  return {
    declarations: [...products.directives, ...products.memoryFor(padded)],
    inputs:
      '@builtin(local_invocation_index) row: u32, @builtin(subgroup_id) subgroup: u32, @builtin(num_subgroups) subgroups: u32',
    statements: [`let thread = min(row, ${u32(threads - 1)});`],
    isNeeded: padded > threads ? [`row < ${u32(threads)}`] : [],
  };
}

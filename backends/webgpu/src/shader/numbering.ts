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
  readonly usesWorkgroupMemory: boolean;
}

/** A workgroup has one dimension, so its x is the local index, which a driver may compute from all three. */
export const BY_LOCAL_INDEX: ThreadNumbering = {
  declarations: [],
  inputs: '@builtin(local_invocation_id) invocation: vec3u',
  statements: ['let thread = invocation.x;'],
  isNeeded: [],
  usesWorkgroupMemory: false,
};

const LANE_INPUTS = '@builtin(subgroup_invocation_id) lane: u32, @builtin(subgroup_size) lanes: u32';

/**
 * For kernels that shuffle, whose neighbouring threads must be lanes of one subgroup. WGSL promises no link between
 * lanes and local indexes, so threads are numbered from their subgroup.
 */
export const BY_SUBGROUP_ID: ThreadNumbering = {
  declarations: ['enable subgroups;'],
  inputs: `${LANE_INPUTS}, @builtin(subgroup_id) subgroup: u32`,
  statements: ['let firstThread = subgroup * lanes;', 'let thread = firstThread + lane;'],
  isNeeded: [],
  usesWorkgroupMemory: false,
};

/** The same where WGSL lacks `subgroup_id`: each subgroup claims a range of numbers from an atomic counter. */
export const BY_SUBGROUP_COUNTER: ThreadNumbering = {
  declarations: ['enable subgroups;', 'var<workgroup> numbered: atomic<u32>;'],
  inputs: LANE_INPUTS,
  statements: [
    'var claimed = 0u;',
    'if (lane == 0u) { claimed = atomicAdd(&numbered, lanes); }',
    'let thread = subgroupMax(claimed) + lane;',
  ],
  isNeeded: [],
  usesWorkgroupMemory: true,
};

/** The workgroup is padded to whole subgroups, with invocations that only help with the products. */
export function forSubgroupMatrices(products: SubgroupProducts, threads: number, padded: number): ThreadNumbering {
  return {
    declarations: [...products.directives, ...products.memoryFor(padded)],
    inputs:
      '@builtin(local_invocation_index) row: u32, @builtin(subgroup_id) subgroup: u32, @builtin(num_subgroups) subgroups: u32',
    statements: [`let thread = min(row, ${u32(threads - 1)});`],
    isNeeded: padded > threads ? [`row < ${u32(threads)}`] : [],
    usesWorkgroupMemory: true,
  };
}

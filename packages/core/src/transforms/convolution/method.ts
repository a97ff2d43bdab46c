import { product } from '../../math/integers.js';
import { volumeOf } from './boxes.js';
import { leastCycle } from './lengths.js';
import type { Span } from './operands.js';
import { regionsOf } from './regions.js';

// Costs are in units of one real product that needs no guard. They were fitted to the bench's suite
// `convolve-method` on `wasm`. The choice depends on the shapes alone, so that it is the same on every backend.

const GUARDED_PRODUCT = 12;
const COMPLEX_PRODUCT = 3.5;
/** The cost of a real transform for each point and each factor of two in its length. */
const TRANSFORM = 1.2;
/** Overlap-save keeps a long line's blocks to about this many times the shorter operand, and to at least 256 points. */
const BLOCK_IN_KERNELS = 8;
/** The share of `TRANSFORM` that those blocks cost, since they stay in cache. */
const IN_CACHE = 0.75;

/** Whether summing products should take less time than transforming. */
export function isDirectFaster(spans: readonly Span[], real: boolean): boolean {
  const cyclic = spans.filter(({ isCyclic }) => isCyclic);
  if (cyclic.length === 0) return true;
  let direct = 0;
  for (const { outputs, unrolled, single } of regionsOf(spans)) {
    for (const taps of unrolled) direct += volumeOf(outputs) * volumeOf(taps);
    for (const taps of single) direct += volumeOf(outputs) * volumeOf(taps) * GUARDED_PRODUCT;
  }

  const points = product(spans.map((span) => (span.isCyclic ? leastCycle(span) : span.count)));
  const whole = product(cyclic.map(leastCycle));
  const block =
    cyclic.length > 1 ? whole : Math.max(256, BLOCK_IN_KERNELS * Math.min(cyclic[0].length, cyclic[0].taps));
  // The kernel's transform is a third of the work, unless many blocks share it.
  const transforms = block < whole ? 2 * IN_CACHE * Math.log2(block) : 3 * Math.log2(whole);
  return direct * (real ? 1 : COMPLEX_PRODUCT) <= points * transforms * TRANSFORM * (real ? 1 : 2);
}

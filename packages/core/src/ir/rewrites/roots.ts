import { properDivisors } from '../../math/integers.js';
import { along, type Index, iterationsOf, type Loop, rangeOf, scaled, substitute, sum } from '../affine.js';
import { conj, mul, root } from '../expressions.js';
import type { Expr, Leaf } from '../nodes.js';
import { nodesIn, rewriteStage } from '../traverse.js';

/**
 * The most iterations in the inner part of a loop that is split: enough to fill any vector many times, and few enough
 * that their roots stay in the L1 cache.
 */
const FINE_ROOTS = 256;

/**
 * Returns an equivalent leaf in which each inverse twiddle is the conjugate of a forward twiddle, so that a backend can
 * use one table for both directions. Do not use it in a prime field, which has no conjugates.
 */
export function forwardRoots(leaf: Leaf): Leaf {
  const terminal = (node: Expr): Expr => {
    if (node.op !== 'root' || rangeOf(node.exponent[0])[1] > 0) return node;
    return conj(root(node.order, scaled(node.exponent[0], -1), node.exponent[1]));
  };
  return rewriteStage(leaf, { terminal });
}

/**
 * Returns an equivalent leaf with smaller twiddle tables, at the price of one more multiplication for each twiddle.
 * `outer` lists the loops of the tiles around the leaf. A twiddle whose table would have more than `limit` entries
 * becomes W^(a·(b + c)) = W^(a·b)·W^(a·c), where b ranges over the `outer` loops and c over the leaf's own. A loop that
 * is longer than `limit` by itself is first cut in two. A twiddle that allows neither split is left as it is, so the
 * limit is not a guarantee.
 */
export function splitRoots(leaf: Leaf, outer: readonly Loop[], limit: number): Leaf {
  const long = nodesIn(leaf)
    .flatMap((node) => (node.op === 'root' ? node.exponent.flatMap(loopsOf) : []))
    .find((loop) => loop.extent > limit && leaf.loops.includes(loop));
  const fine = long && properDivisors(long.extent).findLast((extent) => extent <= FINE_ROOTS && extent % 16 === 0);
  if (!long || !fine) return splitAcross(leaf, outer, limit);
  const [high, low] = [long.extent / fine, fine].map((extent) => ({ name: long.name, extent }));
  const index = (old: Index): Index => substitute(old, long, sum(along(high, fine), along(low)));
  const loops = leaf.loops.flatMap((loop) => (loop === long ? [high, low] : loop));
  return splitAcross({ ...rewriteStage(leaf, { index }), loops }, [...outer, high], limit);
}

function splitAcross(leaf: Leaf, outer: readonly Loop[], limit: number): Leaf {
  const terminal = (node: Expr): Expr => {
    if (node.op !== 'root' || iterationsOf(node.exponent.flatMap(loopsOf)) <= limit) return node;
    const mixed = node.exponent.findIndex(
      (index) => new Set(loopsOf(index).map((loop) => outer.includes(loop))).size > 1,
    );
    if (mixed < 0) return node;
    const [{ offset, terms }, other] = [node.exponent[mixed], node.exponent[1 - mixed]];
    const coarse = { offset, terms: terms.filter(({ loop }) => outer.includes(loop)) };
    const fine = { offset: 0, terms: terms.filter(({ loop }) => !outer.includes(loop)) };
    return mul(root(node.order, coarse, other), root(node.order, fine, other));
  };
  return rewriteStage(leaf, { terminal });
}

function loopsOf(index: Index): Loop[] {
  return index.terms.map(({ loop }) => loop);
}

import { properDivisors } from '../../math/integers.js';
import { along, type Index, iterationsOf, type Loop, rangeOf, scaled, substitute, sum } from '../affine.js';
import { conj, mul, root } from '../expressions.js';
import type { Expr, Leaf } from '../nodes.js';
import { nodesIn, rewriteStage } from '../traverse.js';

/** Enough to fill any vector many times, and few enough that their roots stay in L1. */
const FINE_ROOTS = 256;

/** Writes each inverse twiddle as the conjugate of a forward one, so that the two directions can share a table. */
export function forwardRoots(leaf: Leaf): Leaf {
  const terminal = (node: Expr): Expr => {
    if (node.op !== 'root' || rangeOf(node.exponent[0])[1] > 0) return node;
    return conj(root(node.order, scaled(node.exponent[0], -1), node.exponent[1]));
  };
  return rewriteStage(leaf, { terminal });
}

/**
 * Writes each twiddle whose table would pass `limit` entries as a product of two: W^(a·(b + c)) = W^(a·b)·W^(a·c),
 * where b ranges over the `outer` loops and c over the stage's own. A loop that is too long by itself is cut in two.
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

import { type Index, iterationsOf, type Loop, rangeOf, scaled } from '../ir/affine.js';
import { conj, mul, root } from '../ir/expressions.js';
import type { Expr, Leaf } from '../ir/nodes.js';
import { rewriteStage } from '../ir/traverse.js';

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
 * where b ranges over the `outer` loops and c over the stage's own.
 */
export function splitRoots(leaf: Leaf, outer: readonly Loop[], limit: number): Leaf {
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

/** 119·2²³ + 1, the usual prime for long exact products. Its smallest primitive root is 3. */
export const MODULUS = 998244353;
const GENERATOR = 3;

/** a·b mod MODULUS. `b` is split into 16-bit halves, which is slow but keeps every product exact in a double. */
export function multiply(a: number, b: number): number {
  return (((a * (b >>> 16)) % MODULUS) * 0x10000 + a * (b & 0xffff)) % MODULUS;
}

/** All the powers of the standard root of this order, which must divide MODULUS − 1. */
export function rootsOf(order: number): Int32Array {
  let root = 1;
  for (const bit of ((MODULUS - 1) / order).toString(2))
    root = multiply(multiply(root, root), bit === '1' ? GENERATOR : 1);
  const roots = new Int32Array(order).fill(1);
  for (let at = 1; at < order; at++) roots[at] = multiply(roots[at - 1], root);
  return roots;
}

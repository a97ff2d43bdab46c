import type { HostArrayType } from '@omnifft/core/backend';
import { printWordOperations } from './words.js';

/**
 * Types for every width up to `lanes`: `vN` is N scalars in a register, `mN` the same at any address, `iN` a shuffle's
 * indexes, and `dN` N scalars taken eight bytes at a time.
 */
export function printPrelude(lanes: number, ArrayType: HostArrayType): string {
  const [scalarBytes, isWord] = [ArrayType.BYTES_PER_ELEMENT, ArrayType === Uint32Array];
  const [scalar, index] = scalarBytes === 8 ? ['double', 'long long'] : [isWord ? 'unsigned' : 'float', 'int'];
  const operations = isWord ? [4, 8, 16].filter((count) => count <= lanes).map(printWordOperations) : [];
  const types = [...Array(Math.log2(lanes)).keys()].flatMap((power) => {
    const count = 2 << power;
    const size = `vector_size(${count * scalarBytes})`;
    return [
      `typedef ${scalar} v${count} __attribute__((${size}));`,
      `typedef ${scalar} m${count} __attribute__((${size}, aligned(1), may_alias));`,
      `typedef ${index} i${count} __attribute__((${size}));`,
      `typedef double d${count} __attribute__((${size}));`,
    ];
  });
  return `typedef __INTPTR_TYPE__ word;
typedef __UINTPTR_TYPE__ uword;
typedef ${scalar} v1;
typedef ${scalar} m1 __attribute__((may_alias));
typedef double pair __attribute__((aligned(1), may_alias));
typedef int offset __attribute__((may_alias));
${types.join('\n')}

#define PART(whole, part, x, at) ((union { whole w; part p[sizeof(whole) / sizeof(part)]; }){x}).p[at]
#define SELECT(v, i, mask, a, b) (v)(((i)(mask) & (i)a) | (~(i)(mask) & (i)b))
#define MAX(v, i, a, b) SELECT(v, i, (a > b) | (a != a), a, b)
#if defined __clang__ || __GNUC__ >= 12
#define SHUFFLE(indexes, a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#define JOIN(whole, half, a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(indexes, a, b, ...) __builtin_shuffle(a, b, (indexes){__VA_ARGS__})
#define JOIN(whole, half, a, b, ...) ((union { half h[2]; whole w; }){{a, b}}).w
#endif
${operations.join('')}`;
}

import { invalid, show } from '@omnifft/core/backend';
import { checkFlag, product, rowMajorStrides } from '@omnifft/core/internal';
import { pack } from '../arrays/pack.js';
import { readSource } from '../arrays/source.js';
import { allocate, dtypeOf } from '../arrays/storage.js';
import type { ArrayInput, NDArray, Source, Storage } from '../arrays/types.js';
import { soleOption } from './sole-option.js';

interface Factor {
  readonly values: NDArray['data'];
  readonly isComplex: boolean;
  /** In scalars, for each axis of the result. An axis that is broadcast has stride 0. */
  readonly strides: readonly number[];
  /** What its imaginary parts are multiplied by. */
  readonly sign: number;
}

/**
 * The elementwise product. Shapes broadcast as in numpy. The result is complex if either factor is, and f32 if both are.
 *
 * @param a Real or complex values.
 * @param b The same, or one number, which leaves the precision that of `a`.
 * @param options With `conjugate`, `a` is multiplied by the conjugate of `b`, as for a cross-spectrum.
 * @example multiply(rfft(x), rfft(y), { conjugate: true })
 */
export function multiply(
  a: ArrayInput,
  b: ArrayInput | number,
  options?: boolean | { readonly conjugate?: boolean },
): NDArray {
  const isNumber = typeof b === 'number';
  const [first, second] = [readSource('a', a), readSource('b', isNumber ? Float64Array.of(b) : b)];
  const conjugate = checkFlag('conjugate', soleOption('conjugate', options));
  const shape = broadcastShape(first.shape, second.shape);
  const isNarrow = first.storage === 'Float32Array' && (isNumber || second.storage === 'Float32Array');
  const [storage, isComplex] = [
    isNarrow ? 'Float32Array' : 'Float64Array',
    first.isComplex || second.isComplex,
  ] as const;
  const data = allocate(storage, product(shape) * (isComplex ? 2 : 1));

  const factors = [factorOf(first, shape, storage, 1), factorOf(second, shape, storage, conjugate ? -1 : 1)];
  // A product commutes, so the real factor of a mixed pair can always come second.
  const [left, right] = first.isComplex ? factors : factors.reverse();
  const strides = rowMajorStrides(shape, isComplex ? 2 : 1);
  function multiplyAxis(axis: number, to: number, i: number, j: number): void {
    if (axis === shape.length - 1) multiplyRow(data, to, shape[axis], left, i, right, j);
    else {
      for (let at = 0; at < shape[axis]; at++) {
        multiplyAxis(axis + 1, to + at * strides[axis], i + at * left.strides[axis], j + at * right.strides[axis]);
      }
    }
  }
  multiplyAxis(0, 0, 0, 0);
  return { data, shape, dtype: dtypeOf(storage, isComplex) };
}

function broadcastShape(a: readonly number[], b: readonly number[]): number[] {
  const rank = Math.max(a.length, b.length);
  return Array.from({ length: rank }, (_, axis) => {
    const [own, other] = [a.at(axis - rank) ?? 1, b.at(axis - rank) ?? 1];
    if (own === other || own === 1 || other === 1) return Math.max(own, other);
    throw invalid('the shape of b', `${own} or 1 on axis ${axis - rank}, to broadcast with ${show(a)}`, b);
  });
}

function factorOf(source: Source, result: readonly number[], storage: Storage, sign: number): Factor {
  const { shape, isComplex } = source;
  const own = rowMajorStrides(shape, isComplex ? 2 : 1).map((stride, axis) => (shape[axis] > 1 ? stride : 0));
  const strides = result.map((_, axis) => own.at(axis - result.length) ?? 0);
  return { values: pack(source, { shape, storage, isComplex }), isComplex, strides, sign };
}

/** `left` is complex if `right` is. */
function multiplyRow(
  data: NDArray['data'],
  to: number,
  count: number,
  left: Factor,
  i: number,
  right: Factor,
  j: number,
): void {
  const { values: a, sign: signA } = left;
  const { values: b, sign: signB } = right;
  const stepA = left.strides[left.strides.length - 1];
  const stepB = right.strides[right.strides.length - 1];
  if (!left.isComplex) {
    for (let at = 0; at < count; at++) data[to + at] = a[i + at * stepA] * b[j + at * stepB];
    return;
  }
  for (let at = 0; at < count; at++) {
    const re = a[i + at * stepA];
    const im = a[i + at * stepA + 1] * signA;
    const otherRe = b[j + at * stepB];
    const otherIm = right.isComplex ? b[j + at * stepB + 1] * signB : 0;
    // The zero of a real factor is kept out of the sums, where an infinite part would turn it into NaN.
    data[to + 2 * at] = right.isComplex ? re * otherRe - im * otherIm : re * otherRe;
    data[to + 2 * at + 1] = right.isComplex ? re * otherIm + im * otherRe : im * otherRe;
  }
}

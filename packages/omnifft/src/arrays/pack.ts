import { invalid } from '@omnifft/core/backend';
import { product, rowMajorStrides, typedArrayName } from '@omnifft/core/internal';
import { flatten } from './nested.js';
import { sameItems } from './same-items.js';
import { allocate, dtypeOf } from './storage.js';
import type { NDArray, Source, Storage } from './types.js';

/** A row-major array to be made from a source of the same rank. */
export interface Packing {
  readonly shape: readonly number[];
  readonly storage: Storage;
  readonly isComplex: boolean;
}

/** Below this many scalars a loop beats making a subarray to `set` from. */
const SHORTEST_BLOCK_COPY = 32;

/**
 * The source's values, converted, and cut or padded with zeros at the end of each axis.
 * Returns the source's own `data` if that is already right, so the result must not be written to.
 */
export function pack(source: Source, packing: Packing): NDArray['data'] {
  if (source.layout === 'nested') {
    return pack({ ...source, data: flatten(source, packing.storage), layout: 'flat' }, packing);
  }
  const isPacked =
    source.layout === 'flat' &&
    source.isComplex === packing.isComplex &&
    typedArrayName(source.data) === packing.storage &&
    sameItems(source.shape, packing.shape);
  return isPacked ? (source.data as NDArray['data']) : gather(source, packing);
}

function gather(source: Source, packing: Packing): NDArray['data'] {
  const { data, layout, fromBigInt } = source;
  if (source.isComplex && !packing.isComplex)
    throw invalid(`${source.name}.dtype`, 'real', dtypeOf(source.storage, true));
  const fromWidth = source.isComplex ? 2 : 1;
  const toWidth = packing.isComplex ? 2 : 1;
  const packed = allocate(packing.storage, product(packing.shape) * toWidth);
  const fromStrides = typeof layout === 'object' ? layout.strides : rowMajorStrides(source.shape, fromWidth);
  const toStrides = rowMajorStrides(packing.shape, toWidth);
  const last = source.shape.length - 1;
  const isPlainArray = Array.isArray(data);

  // A row of complex values is copied as a row of twice as many scalars.
  const rowLength = Math.min(source.shape[last], packing.shape[last]) * fromWidth;
  const fromStep = fromStrides[last] / fromWidth;
  const toStep = toWidth / fromWidth;
  const copiesBlocks =
    fromStep === 1 && toStep === 1 && rowLength >= SHORTEST_BLOCK_COPY && !isPlainArray && typeof data[0] === 'number';

  function copyRow(from: number, to: number): void {
    if (copiesBlocks) {
      packed.set((data as Float64Array).subarray(from, from + rowLength), to);
      return;
    }
    for (let index = 0; index < rowLength; index++) {
      const at = from + index * fromStep;
      const stored = data[at];
      const value = fromBigInt && typeof stored === 'bigint' ? fromBigInt(stored) : stored;
      if (isPlainArray && typeof value !== 'number') throw invalid(`${source.name}.data[${at}]`, 'a number', value);
      packed[to + index * toStep] = Number(value);
    }
  }

  function copyAxis(axis: number, from: number, to: number): void {
    if (axis === last) {
      copyRow(from, to);
      return;
    }
    const length = Math.min(source.shape[axis], packing.shape[axis]);
    for (let index = 0; index < length; index++) {
      copyAxis(axis + 1, from + index * fromStrides[axis], to + index * toStrides[axis]);
    }
  }

  copyAxis(0, typeof layout === 'object' ? layout.offset : 0, 0);
  return packed;
}

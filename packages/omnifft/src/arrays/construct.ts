import { invalid, show } from '@omnifft/core/backend';
import { checkKeys, checkLengths, product } from '@omnifft/core/internal';
import { pack } from './pack.js';
import { readReal } from './real.js';
import { sameItems } from './same-items.js';
import { allocate, dtypeOf } from './storage.js';
import type { ArrayInput, NDArray } from './types.js';

/** A real array. A Float32Array, Float64Array or Uint32Array is wrapped without copying. */
export function real(data: ArrayInput, shape?: readonly number[]): NDArray {
  const source = readReal('data', data);
  const checkedShape = reshape(source.shape, shape);
  return { data: pack(source, source), shape: checkedShape, dtype: dtypeOf(source.storage, false) };
}

/**
 * A complex array, from interleaved values or from separate parts. `shape` counts complex values.
 * An interleaved Float32Array or Float64Array is wrapped without copying.
 */
export function complex(
  data: ArrayInput | { readonly re: ArrayInput; readonly im: ArrayInput },
  shape?: readonly number[],
): NDArray {
  const hasParts = typeof data === 'object' && data !== null && ('re' in data || 'im' in data);
  return hasParts ? fromParts(data, shape) : fromInterleaved(data, shape);
}

function fromInterleaved(data: unknown, shape: unknown): NDArray {
  const source = readReal('data', data);
  const scalars = product(source.shape);
  if (scalars % 2 !== 0) throw invalid('the length of interleaved data', 'even: re, im, re, im, …', scalars);
  // [[1, 2], [3, 4]] could be two pairs or two rows of one value, and their transforms differ.
  if (shape === undefined && source.shape.length > 1) {
    throw invalid('shape', `given for interleaved data of shape ${show(source.shape)}`, shape);
  }
  const checkedShape = reshape([scalars / 2], shape);
  const storage = source.storage === 'Float32Array' ? 'Float32Array' : 'Float64Array';
  return { data: pack(source, { ...source, storage }), shape: checkedShape, dtype: dtypeOf(storage, true) };
}

function fromParts(parts: { readonly re?: unknown; readonly im?: unknown }, shape: unknown): NDArray {
  checkKeys('data', parts, ['re', 'im']);
  const re = readReal('re', parts.re);
  const im = readReal('im', parts.im);
  if (!sameItems(re.shape, im.shape)) throw invalid('the shape of im', `that of re, ${show(re.shape)}`, im.shape);
  const checkedShape = reshape(re.shape, shape);
  const storage = re.storage === 'Float32Array' && im.storage === 'Float32Array' ? 'Float32Array' : 'Float64Array';
  const count = product(checkedShape);
  const data = allocate(storage, 2 * count);
  const reValues = pack(re, re);
  const imValues = pack(im, im);
  for (let index = 0; index < count; index++) {
    data[2 * index] = reValues[index];
    data[2 * index + 1] = imValues[index];
  }
  return { data, shape: checkedShape, dtype: dtypeOf(storage, true) };
}

function reshape(natural: readonly number[], wanted: unknown): readonly number[] {
  if (wanted === undefined) return natural;
  const shape = checkLengths('shape', wanted);
  const count = product(natural);
  if (product(shape) !== count) throw invalid('shape', `lengths whose product is ${count}`, wanted);
  return shape;
}

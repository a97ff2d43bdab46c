import { checkKeys, product, rowMajorStrides } from '@omnifft/core/internal';
import type { StridedCopy } from '@omnifft/out-of-core';
import { pack } from '../arrays/pack.js';
import { readSource } from '../arrays/source.js';
import { allocate, dtypeOf } from '../arrays/storage.js';
import type { ArrayInput, NDArray } from '../arrays/types.js';
import { Destination, type WriteOptions } from './destination.js';
import { checkPath } from './file-errors.js';
import { fortranStrides } from './header.js';
import { beginNpy, withNpy } from './npy-file.js';

/** Reads a whole `.npy` file, in row-major order. A type that an `NDArray` lacks becomes `float64`. */
export async function readNpy(path: string): Promise<NDArray> {
  return withNpy(checkPath('path', path), ({ type, shape, isFortran, store }) => {
    const { storage = 'Float64Array', isComplex } = type;
    const width = isComplex ? 2 : 1;
    const data = allocate(storage, product(shape) * width);
    store.gather(isFortran ? transposing(shape, width) : straight(data.length), data);
    return { data, shape, dtype: dtypeOf(storage, isComplex) };
  });
}

/** Writes an array as a `.npy` file, which appears whole or not at all. */
export async function writeNpy(path: string, array: ArrayInput, options: WriteOptions = {}): Promise<void> {
  const source = readSource('array', array);
  checkKeys('options', options, ['overwrite']);
  const data = pack(source, source);
  const form = { shape: source.shape, dtype: dtypeOf(source.storage, source.isComplex) };
  await new Destination(checkPath('path', path), options).write((file) =>
    beginNpy(file, form, false).scatter(straight(data.length), data),
  );
}

function straight(count: number): StridedCopy {
  return { position: 0, at: 0, dimensions: [{ count, stride: 1, step: 1 }] };
}

function transposing(shape: readonly number[], width: number): StridedCopy {
  const [strides, steps] = [fortranStrides(shape), rowMajorStrides(shape)];
  const axes = shape.map((count, axis) => ({ count, stride: width * strides[axis], step: width * steps[axis] }));
  return { position: 0, at: 0, dimensions: [...straight(width).dimensions, ...axes] };
}

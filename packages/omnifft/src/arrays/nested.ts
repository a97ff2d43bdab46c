import { FFTError } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import { checkElements, checkRank, product, typedArrayName } from '@omnifft/core/internal';
import { allocate } from './storage.js';
import type { NDArray, Source, Storage } from './types.js';

/** Describes a nested array, taking its shape from the first row at each depth. `flatten` checks the other rows. */
export function readNested(name: string, data: readonly unknown[]): Source {
  const shape: number[] = [];
  const ancestors = new Set<unknown>();
  let item: unknown = data;
  for (; isRow(item); item = item[0]) {
    if (item.length === 0) throw invalid(name + '[0]'.repeat(shape.length), 'an array of at least one value', item);
    if (ancestors.has(item)) {
      throw new FFTError('INVALID_ARGUMENT', `${name} must be a nested array of numbers; it contains itself`);
    }
    ancestors.add(item);
    shape.push(item.length);
  }
  if (typeof item !== 'number' && typeof item !== 'bigint') {
    throw invalid(name + '[0]'.repeat(shape.length), 'a number', item);
  }
  checkRank(name, shape.length);
  checkElements('shape', shape);
  const storage = hasOnlyFloat32Rows(data, shape.length - 1) ? 'Float32Array' : 'Float64Array';
  return { name, data, shape, isComplex: false, storage, layout: 'nested' };
}

/** Copies a nested source to a flat array, and refuses it if it is ragged, sparse or not numeric. */
export function flatten({ name, data, shape, fromBigInt }: Source, storage: Storage): NDArray['data'] {
  const flat = allocate(storage, product(shape));
  const path: number[] = [];
  const nameAt = (indices: readonly number[]): string => name + indices.map((index) => `[${index}]`).join('');
  let filled = 0;

  function visit(row: unknown, axis: number): void {
    const length = shape[axis];
    if (!isRow(row) || row.length !== length) {
      throw invalid(nameAt(path), `an array of length ${length}, like ${name}${'[0]'.repeat(axis)}`, row);
    }
    if (axis < shape.length - 1) {
      for (let index = 0; index < length; index++) {
        path.push(index);
        visit(row[index], axis + 1);
        path.pop();
      }
      return;
    }
    if (Array.isArray(row)) {
      const start = filled;
      for (let index = 0; index < length; index++) {
        const value: unknown = row[index];
        if (typeof value === 'number') flat[start + index] = value;
        else if (fromBigInt && typeof value === 'bigint') flat[start + index] = fromBigInt(value);
        else throw invalid(nameAt([...path, index]), 'a number', value);
      }
    } else if (typeof row[0] === 'bigint') {
      // `set` converts between all kinds of typed array, except between those of BigInts and those of numbers.
      for (let index = 0; index < length; index++) flat[filled + index] = (fromBigInt ?? Number)(row[index] as bigint);
    } else flat.set(row as ArrayLike<number>, filled);
    filled += length;
  }

  visit(data, 0);
  return flat;
}

function isRow(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || typedArrayName(value) !== undefined;
}

function hasOnlyFloat32Rows(value: unknown, depth: number): boolean {
  if (depth === 0) return typedArrayName(value) === 'Float32Array';
  return Array.isArray(value) && value.every((row) => hasOnlyFloat32Rows(row, depth - 1));
}

import { FFTError } from '@omnifft/core';
import { checkIntegers, invalid, MAX_ELEMENTS, MAX_RANK, show } from '@omnifft/core/internal';

export function elementCount(shape: readonly number[]): number {
  let count = 1;
  for (let axis = 0; axis < shape.length; axis++) count *= shape[axis];
  return count;
}

export function sameIntegers(a: readonly number[], b: readonly number[]): boolean {
  if (a.length !== b.length) return false;
  for (let position = 0; position < a.length; position++) if (a[position] !== b[position]) return false;
  return true;
}

/** In scalars, for elements of `width` scalars each. */
export function rowMajorStrides(shape: readonly number[], width: number): number[] {
  const strides = shape.map(() => width);
  for (let axis = shape.length - 2; axis >= 0; axis--) strides[axis] = strides[axis + 1] * shape[axis + 1];
  return strides;
}

/** Returns a copy. */
export function checkShape(name: string, value: unknown): number[] {
  const shape = checkIntegers(name, value, 1);
  if (shape.length === 0) throw invalid(name, 'a list of at least one length', value);
  checkRank(name, shape.length);
  return shape;
}

export function checkRank(name: string, rank: number): void {
  if (rank > MAX_RANK) throw new FFTError('TOO_LARGE', `${name} has ${rank} axes; the limit is ${MAX_RANK}`);
}

export function checkElementCount(shape: readonly number[]): void {
  const count = elementCount(shape);
  if (count <= MAX_ELEMENTS) return;
  throw new FFTError('TOO_LARGE', `shape ${show(shape)} has ${count} elements; the limit is ${MAX_ELEMENTS}`);
}

import { checkAxes, rowMajorStrides } from '@omnifft/core/internal';
import { pack } from '../arrays/pack.js';
import { readSource } from '../arrays/source.js';
import { allocate, dtypeOf } from '../arrays/storage.js';
import type { ArrayInput, NDArray } from '../arrays/types.js';
import { soleOption } from './sole-option.js';

type Axes = number | readonly number[];

/** Moves the zero-frequency bin to the centre of each of `axes` (default: all). */
export function fftshift(x: ArrayInput, axes?: Axes | { readonly axes?: Axes }): NDArray {
  return rollByHalf(x, axes, Math.floor);
}

/** Undoes `fftshift`. The two differ for odd lengths. */
export function ifftshift(x: ArrayInput, axes?: Axes | { readonly axes?: Axes }): NDArray {
  return rollByHalf(x, axes, Math.ceil);
}

function rollByHalf(x: unknown, argument: unknown, round: (half: number) => number): NDArray {
  const source = readSource('x', x);
  const { shape, storage, isComplex } = source;
  const given = soleOption('axes', argument, [...shape.keys()]);
  const axes = checkAxes('axes', typeof given === 'number' ? [given] : given, shape.length);
  const shifts = shape.map((length, axis) => (axes.includes(axis) ? round(length / 2) : 0));
  const strides = rowMajorStrides(shape, isComplex ? 2 : 1);
  const values = pack(source, source);
  const data = allocate(storage, values.length);
  // Along the last shifted axis, the data moves as two contiguous blocks, which include all the later axes.
  const innermost = Math.max(0, ...axes);

  function roll(axis: number, from: number, to: number): void {
    const length = shape[axis];
    const stride = strides[axis];
    if (axis === innermost) {
      const cut = from + (length - shifts[axis]) * stride;
      data.set(values.subarray(from, cut), to + shifts[axis] * stride);
      data.set(values.subarray(cut, from + length * stride), to);
      return;
    }
    for (let index = 0; index < length; index++) {
      roll(axis + 1, from + index * stride, to + ((index + shifts[axis]) % length) * stride);
    }
  }

  roll(0, 0, 0);
  return { data, shape, dtype: dtypeOf(storage, isComplex) };
}

import { FFTError } from '@omnifft/core';
import { invalid, show } from '@omnifft/core/backend';
import {
  checkChoice,
  checkElements,
  checkInteger,
  checkIntegers,
  checkLengths,
  product,
  rowMajorStrides,
  typedArrayName,
} from '@omnifft/core/internal';
import { readNested } from './nested.js';
import { sameItems } from './same-items.js';
import { storageOf } from './storage.js';
import type { NDArray, Source, Storage, TypedArray } from './types.js';

type Fields = Readonly<Record<string, unknown>>;

const STORAGE: Readonly<Record<NDArray['dtype'], Storage>> = {
  float32: 'Float32Array',
  float64: 'Float64Array',
  complex64: 'Float32Array',
  complex128: 'Float64Array',
  uint32: 'Uint32Array',
};
const DTYPES = /* @__PURE__ */ Object.keys(STORAGE) as NDArray['dtype'][];

/** Recognises every form of input that the functions accept. */
export function readSource(name: string, input: unknown): Source {
  const typedName = typedArrayName(input);
  if (typedName !== undefined) {
    const data = input as TypedArray;
    if (data.length === 0) throw invalid(name, 'an array of at least one value', data);
    return { name, data, shape: [data.length], isComplex: false, storage: storageOf(typedName), layout: 'flat' };
  }
  if (Array.isArray(input)) return readNested(name, input);
  if (typeof input === 'object' && input !== null) {
    // A scijs view has a dtype too, so only its stride tells it from an NDArray.
    if ('stride' in input) return readView(name, input);
    if ('data' in input) return readNDArray(name, input);
    if ('re' in input) throw invalid(name, 'an array: wrap separate parts with complex({ re, im })', input);
  }
  throw invalid(name, 'a typed array, a nested array of numbers, an NDArray or an ndarray view', input);
}

function readNDArray(name: string, fields: Fields): Source {
  const dtype = checkChoice(`${name}.dtype`, fields.dtype, DTYPES);
  const storage = STORAGE[dtype];
  if (typedArrayName(fields.data) !== storage) {
    throw invalid(`${name}.data`, `a ${storage} for dtype '${dtype}'`, fields.data);
  }
  const data = fields.data as TypedArray;
  const shape = checkLengths(`${name}.shape`, fields.shape);
  const isComplex = dtype === 'complex64' || dtype === 'complex128';
  const length = product(shape) * (isComplex ? 2 : 1);
  if (data.length !== length) {
    throw invalid(`${name}.data`, `of length ${length} for shape ${show(shape)} and dtype '${dtype}'`, data);
  }
  // Other libraries' arrays also have data, shape and dtype. Without this check, a transposed one would be misread.
  if (Array.isArray(fields.strides) && !sameItems(fields.strides, rowMajorStrides(shape))) {
    throw invalid(`${name}.strides`, 'row-major: pass other views as { data, shape, stride, offset }', fields.strides);
  }
  return { name, data, shape, isComplex, storage, layout: 'flat' };
}

function readView(name: string, fields: Fields): Source {
  const typedName = typedArrayName(fields.data);
  if (typedName === undefined && !Array.isArray(fields.data)) {
    throw invalid(`${name}.data`, 'a typed array or an array of numbers', fields.data);
  }
  if (String(fields.dtype).startsWith('complex')) {
    throw invalid(`${name}.dtype`, 'real in a strided view: wrap two views with complex({ re, im })', fields.dtype);
  }
  const data = fields.data as Source['data'];
  const shape = checkLengths(`${name}.shape`, fields.shape);
  const strides = checkIntegers(`${name}.stride`, fields.stride);
  if (strides.length !== shape.length) {
    throw invalid(`${name}.stride`, `one stride for each axis of shape ${show(shape)}`, strides);
  }
  const offset = checkInteger(`${name}.offset`, fields.offset, 0);
  checkElements('shape', shape);

  let lowest = offset;
  let highest = offset;
  shape.forEach((length, axis) => {
    const span = (length - 1) * strides[axis];
    if (span < 0) lowest += span;
    else highest += span;
  });
  if (lowest < 0 || highest >= data.length) {
    const message = `${name} must lie within its ${data.length} values of data; it reaches from ${lowest} to ${highest}`;
    throw new FFTError('INVALID_ARGUMENT', message);
  }
  return { name, data, shape, isComplex: false, storage: storageOf(typedName), layout: { strides, offset } };
}

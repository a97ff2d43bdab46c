// The arrays that the streams of frames take and give. An array that is already in the stream's precision is read where
// it is, and nothing is allocated for it.

import { FFTError, type HostArray } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import { isDetached, sharesMemory, typedArrayName } from '@omnifft/core/internal';
import { pack } from '../arrays/pack.js';
import { readSource } from '../arrays/source.js';
import { allocate, dtypeOf } from '../arrays/storage.js';
import type { ArrayInput, NDArray, Storage } from '../arrays/types.js';
import { copyAsComplex, copyValues } from './copies.js';

/** A stream that takes samples and gives frames of complex values. */
export interface FrameStream extends Disposable {
  readonly backend: string;
  /** Writes the frames to `output` as interleaved values, returns their number, and allocates nothing. */
  process(block: ArrayInput, output: Float32Array | Float64Array): number;
  /** Takes any number of samples, and gives the frames that they complete, one to a row. There may be none. */
  process(block: ArrayInput): NDArray;
  /** The length of an `output` that is long enough for any block of so many samples. */
  outputLength(samples: number): number;
  /** Forgets the samples so far. */
  reset(): void;
  dispose(): void;
}

/** The samples of a block, as interleaved complex values if `isComplexBlock` is true of it. */
export function readSamples(block: unknown, storage: Storage): HostArray {
  if (typedArrayName(block) === storage && !isDetached(block)) return block as HostArray;
  const isComplex = isComplexBlock(block);
  if (isPacked(block, storage, isComplex, 1) && block.data.length === block.shape[0] * (isComplex ? 2 : 1)) {
    return block.data;
  }
  if (isEmpty(block)) return allocate(storage, 0);
  const source = readSource('block', block);
  if (source.shape.length > 1) throw invalid('the shape of block', 'one length', source.shape);
  return pack(source, { shape: source.shape, storage, isComplex });
}

export function isComplexBlock(block: unknown): boolean {
  const dtype = (block as Partial<NDArray> | null)?.dtype;
  return dtype === 'complex64' || dtype === 'complex128';
}

/** Copies `count` samples of `fromWidth` scalars to samples of `toWidth` scalars. The starts count samples. */
export function copySamples(
  from: HostArray,
  fromStart: number,
  fromWidth: number,
  to: HostArray,
  toStart: number,
  toWidth: number,
  count: number,
): void {
  if (fromWidth === toWidth) copyValues(from, fromWidth * fromStart, to, toWidth * toStart, toWidth * count);
  else copyAsComplex(from, fromStart, to, toWidth * toStart, count);
}

/** The interleaved bins of any number of frames. A bare typed array holds them as a stream's `output` does. */
export function readSpectra(spectra: unknown, storage: Storage, bins: number): HostArray {
  if (typedArrayName(spectra) === storage && !isDetached(spectra)) return spectra as HostArray;
  if (isPacked(spectra, storage, true, 2)) {
    const { data, shape } = spectra;
    if (shape[1] === bins && data.length === 2 * shape[0] * bins) return data;
  }
  if (isEmpty(spectra)) return allocate(storage, 0);
  if (typedArrayName(spectra)) throw invalid('spectra', `a ${storage} of interleaved bins, or an NDArray`, spectra);
  const source = readSource('spectra', spectra);
  if (source.shape.length !== 2 || source.shape[1] !== bins) {
    throw invalid('the shape of spectra', `[frames, ${bins}] for this stream's nFft`, source.shape);
  }
  return pack(source, { shape: source.shape, storage, isComplex: true });
}

/** The array for a result of `length` scalars: the caller's, checked, or else a new one. */
export function outputFor(output: unknown, storage: Storage, length: number, input?: HostArray): HostArray {
  if (output === undefined) return allocate(storage, length);
  const to = output as HostArray;
  if (typedArrayName(to) !== storage || to.length < length || isDetached(to)) {
    throw invalid('output', `a ${storage} of at least ${length} values (see outputLength)`, to);
  }
  if (input && sharesMemory(input, to)) {
    throw new FFTError('INVALID_ARGUMENT', 'output overlaps the input; pass two arrays that are apart');
  }
  return to;
}

/** What a call that gives frames returns: their number if the caller gave the output, and otherwise a new array. */
export function framesResult(output: unknown, data: HostArray, frames: number, bins: number): NDArray | number {
  if (output !== undefined) return frames;
  return { data, shape: [frames, bins], dtype: dtypeOf(typedArrayName(data) as Storage, true) };
}

/** True of a plain `NDArray` of this type and rank. Its lengths are still to be checked. */
function isPacked(value: unknown, storage: Storage, isComplex: boolean, rank: number): value is NDArray {
  if (typeof value !== 'object' || value === null || 'stride' in value || 'strides' in value) return false;
  const { data, shape, dtype } = value as NDArray;
  const isRightType = dtype === dtypeOf(storage, isComplex) && typedArrayName(data) === storage && !isDetached(data);
  return isRightType && Array.isArray(shape) && shape.length === rank && Number.isInteger(shape[0]);
}

/** A stream may be given an empty array, which `readSource` would refuse. */
function isEmpty(input: unknown): boolean {
  const values = (input as Partial<NDArray> | null)?.data ?? input;
  return typeof values === 'object' && (values as ArrayLike<unknown> | null)?.length === 0 && !isDetached(values);
}

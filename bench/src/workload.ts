import type { FamilyKind } from './family/tasks.js';

export type FourierKind = 'fft' | 'rfft';
export type Kind = FourierKind | FamilyKind | 'ntt';
export type FloatPrecision = 'f32' | 'f64';
export type Precision = FloatPrecision | 'f16' | 'f16x2' | 'f32x2' | 'modular';
export type Samples = Float32Array | Float64Array | Uint32Array;

/** `batch` forward, unscaled transforms over every axis of `shape`: contiguous, row-major, complex values interleaved. */
export interface Workload {
  readonly kind: Kind;
  readonly precision: Precision;
  readonly shape: readonly number[];
  readonly batch: number;
  /** The taps of a convolution, the frame length of an STFT, a channelizer's channels, or a resampled length. */
  readonly span?: number;
  /** A convolution's method, if it is not 'fft'. */
  readonly method?: 'direct' | 'auto';
  /** If set, omnifft's plans run on host arrays, and not on their resident buffers. */
  readonly onHost?: boolean;
}

export function product(lengths: readonly number[]): number {
  return lengths.reduce((total, length) => total * length, 1);
}

export function spectrumShape({ kind, shape }: Workload): readonly number[] {
  return kind === 'fft' ? shape : shape.with(-1, Math.floor(shape[shape.length - 1] / 2) + 1);
}

/** In scalars, for the whole batch. */
export function inputLength({ kind, shape, batch }: Workload): number {
  return batch * product(shape) * (kind === 'fft' ? 2 : 1);
}

/** In scalars, for the whole batch. */
export function outputLength(workload: Workload): number {
  return workload.batch * product(spectrumShape(workload)) * 2;
}

/** The workload as an array library sees it: a batch is a leading axis that is not transformed. */
export function arrayLayout({ shape, batch }: Workload): { shape: number[]; axes: number[] } {
  const leading = batch > 1 ? [batch] : [];
  return { shape: [...leading, ...shape], axes: shape.map((_, axis) => leading.length + axis) };
}

export function arrayType(precision: Precision): Float32ArrayConstructor | Float64ArrayConstructor {
  return precision === 'f64' || precision === 'f32x2' ? Float64Array : Float32Array;
}

export function inputBytes(workload: Workload): number {
  return inputLength(workload) * arrayType(workload.precision).BYTES_PER_ELEMENT;
}

/** The rate by benchFFT's convention: 5·N·log₂N operations, or half that for real data, whatever the algorithm. */
export function gigaflops({ kind, shape, batch }: Workload, seconds: number): number {
  const points = product(shape);
  return ((kind === 'fft' ? 5 : 2.5) * points * Math.log2(points) * batch) / seconds / 1e9;
}

export function sizeLabel({ shape, batch, span, method }: Workload): string {
  return `${batch > 1 ? `${batch} of ` : ''}${shape.join('x')}${span ? ` by ${span}` : ''}${method ? `, ${method}` : ''}`;
}

export function workloadLabel(workload: Workload): string {
  return `${workload.precision} ${workload.kind} ${sizeLabel(workload)}`;
}

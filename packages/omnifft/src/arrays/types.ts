/** An array of any rank, as a plain object. It is row-major, with complex values interleaved. */
export interface NDArray {
  data: Float32Array | Float64Array | Uint32Array;
  shape: readonly number[];
  dtype: 'float32' | 'float64' | 'complex64' | 'complex128' | 'uint32';
}

/**
 * Any typed array. It is described by its structure, so that it covers Buffer and Float16Array whatever `lib` the user
 * compiles with.
 */
export type TypedArray = ArrayBufferView & ArrayLike<number | bigint>;

type NestedArray<Item = number> = TypedArray | readonly Item[] | readonly NestedArray<Item>[];

/** A view from the scijs `ndarray` package. */
interface StridedView<Item = number> {
  readonly data: TypedArray | readonly Item[];
  readonly shape: readonly number[];
  readonly stride: readonly number[];
  readonly offset: number;
}

/** The forms of array that the functions accept. All are read as real, except an `NDArray` with a complex dtype. */
export type ArrayInput = NDArray | NestedArray | StridedView;

/** The elements of a prime field may be BigInts as well as numbers. */
export type IntegerInput = NDArray | NestedArray<number | bigint> | StridedView<number | bigint>;

/** The scalars behind each dtype, by constructor name. */
export type Storage = 'Float32Array' | 'Float64Array' | 'Uint32Array';

/**
 * An input whose form and shape are checked. Nothing is copied yet, so an oversized input can still be refused cheaply.
 */
export interface Source {
  /** The input's name in error messages. */
  readonly name: string;
  readonly data: TypedArray | readonly unknown[];
  /** A copy of the shape, which the caller cannot change afterwards. */
  readonly shape: readonly number[];
  readonly isComplex: boolean;
  /** The kind of typed array that would hold the input as an `NDArray`. */
  readonly storage: Storage;
  /** 'flat' is a row-major typed array. */
  readonly layout: 'flat' | 'nested' | Strided;
  /** How to convert a BigInt. Without it, those in a typed array are rounded, and those in a plain array are refused. */
  readonly fromBigInt?: (value: bigint) => number;
}

interface Strided {
  readonly strides: readonly number[];
  readonly offset: number;
}

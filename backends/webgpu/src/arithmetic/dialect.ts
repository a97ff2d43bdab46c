import type { Arithmetic, HostArray, LogicalBuffer } from '@omnifft/core/backend';

/**
 * All that differs between arithmetics. The schedule and the printer deal only in scalars, and ask a dialect for the
 * WGSL of their types and operations. Every string here is WGSL.
 */
export interface Dialect {
  readonly arithmetic: Arithmetic;
  /** The type of a scalar in a register or in workgroup memory. */
  readonly scalar: string;
  readonly scalarWords: 1 | 2;
  /** The vector type that two scalars construct, and the swizzles that take it apart. */
  readonly pair: string;
  readonly parts: readonly [string, string];
  readonly declarations: string;
  /** The first statement of a kernel. It may use `grid`, the number of workgroups, whose z is always 1. */
  readonly opening?: string;
  /** A limit for an arithmetic with wide scalars, in which a larger butterfly would not fit a thread's registers. */
  readonly largestRadix?: number;

  constant(value: number): string;
  /** The bits of constants, for a table. */
  wordsOf(values: Float64Array): Uint32Array;
  add(a: string, b: string): string;
  sub(a: string, b: string): string;
  mul(a: string, b: string): string;
  neg(a: string): string;
  /** Declares the functions `maxOf`, `sqrtOf` and `logOf`, for a kernel that uses them. A prime field has none. */
  readonly realOperations?: string;

  /** `port` is the buffer's number if it is an input or an output. */
  formatOf(buffer: LogicalBuffer, port?: { readonly number: number; readonly isOutput: boolean }): Format;
  readonly wire: WireFormat;
  /**
   * Present for an arithmetic that is defined by how it multiplies by a matrix. All its butterflies are then matrix
   * products.
   */
  factors?(vector: readonly string[], matrix: Matrix): Factors;
}

/** How a buffer lies in main memory. */
export interface Format {
  readonly elementBytes: number;
  /** The WGSL type of the array's entries. */
  readonly type: string;
  /** Declares the binding and its functions, for a format that is not an array in a storage buffer. */
  declare?(name: string): string;
  /** `store` takes a `vec4f` of all the channels of a texel, and the position of the first. */
  readonly storesTexels?: boolean;
  /** Gives a scalar or a pair, as the buffer has components. */
  load(array: string, position: string): string;
  store(array: string, position: string, value: string): string;
  /** Stores a pair at an even position of a real buffer and the next, if that is cheaper than two stores. */
  storeTwo?(array: string, position: string, pair: string): string;
  /**
   * Present if the format uses the plan's `scales` buffer. These statements go at the start and the end of a kernel.
   */
  readonly scaling?: { readonly opening: string; readonly closing?: string };
}

/** How the scalars of inputs and outputs lie on the device. Plans can share buffers if they have the same wire. */
export interface WireFormat {
  /** Its name in error messages, such as 'IEEE halves'. */
  readonly name: string;
  readonly scalarBytes: number;
  /** The format has less range than its host array, so host arrays are scaled to fit. */
  readonly isNarrow?: boolean;
  /** The values as the device holds them, padded to whole 32-bit words. The result may be `values` itself. */
  encode(values: HostArray): HostArray | Uint16Array;
  /** The first `count` scalars as a host array, which may be a view of `bytes`. */
  decode(bytes: ArrayBuffer, count: number): HostArray;
}

export type Matrix = readonly (readonly number[])[];

/** A product of a matrix and a vector, as a sum of products of their pieces. */
export interface Factors {
  /** The type that holds the pieces exactly. */
  readonly type: string;
  readonly statements: readonly string[];
  readonly vectors: readonly (readonly string[])[];
  readonly matrices: readonly Matrix[];
  /** Which piece of the matrix and of the vector each product takes. */
  readonly terms: readonly (readonly [matrix: number, vector: number])[];
  /** A scalar of the result, from the sum of the terms. */
  finish(sum: string): string;
}

/** The format of memory that holds values just as registers do, with no conversion. */
export function plainFormat(type: string, elementBytes: number): Format {
  return {
    elementBytes,
    type,
    load: (array, position) => `${array}[${position}]`,
    store: (array, position, value) => `${array}[${position}] = ${value};`,
  };
}

/** The format of complex values in an array that is bound as real ones. */
export function inScalars(real: Format, { pair, parts }: Dialect): Format {
  const places = (position: string): string[] => [`2u * (${position})`, `2u * (${position}) + 1u`];
  return {
    elementBytes: 2 * real.elementBytes,
    type: real.type,
    load: (array, position) => `${pair}(${places(position).map((place) => real.load(array, place))})`,
    store: (array, position, value) =>
      places(position)
        .map((place, at) => real.store(array, place, `${value}.${parts[at]}`))
        .join(' '),
  };
}

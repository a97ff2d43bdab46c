import { fromHalves } from '@omnifft/core/backend';
import type { NDArray, Storage } from '../arrays/types.js';

/** How a file stores each real number. */
export interface ScalarType {
  readonly bytes: number;
  readonly isComplex: boolean;
  /** Whether the file's byte order differs from this machine's. */
  readonly isSwapped: boolean;
  /** The kind of typed array that can hold the file's values with no conversion, if there is one. */
  readonly storage?: Storage;
  /** Reads the first `count` values of a buffer that is already in this machine's byte order. */
  decode(buffer: ArrayBuffer, count: number): ArrayLike<number>;
}

type Decoder = ScalarType['decode'];

const plain =
  (Type: new (buffer: ArrayBuffer, offset: number, length: number) => ArrayLike<number>): Decoder =>
  (buffer, count) =>
    new Type(buffer, 0, count);

const DECODERS: Readonly<Record<string, Decoder>> = {
  b1: plain(Uint8Array),
  i1: plain(Int8Array),
  u1: plain(Uint8Array),
  i2: plain(Int16Array),
  u2: plain(Uint16Array),
  i4: plain(Int32Array),
  u4: plain(Uint32Array),
  i8: (buffer, count) => Float64Array.from(new BigInt64Array(buffer, 0, count), Number),
  u8: (buffer, count) => Float64Array.from(new BigUint64Array(buffer, 0, count), Number),
  f2: (buffer, count) => fromHalves(new Uint16Array(buffer, 0, count)),
  f4: plain(Float32Array),
  f8: plain(Float64Array),
  c8: plain(Float32Array),
  c16: plain(Float64Array),
};

const STORAGES: Readonly<Record<string, Storage>> = {
  u4: 'Uint32Array',
  f4: 'Float32Array',
  f8: 'Float64Array',
  c8: 'Float32Array',
  c16: 'Float64Array',
};

export const TYPE_CODES = Object.keys(DECODERS);
const OWN_ORDER = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? '<' : '>';

/** Parses numpy's `descr`, such as '<f4'. Returns undefined for a type that cannot be read. */
export function scalarTypeOf(descr: string): ScalarType | undefined {
  const [, order, code] = /^([<>=|]?)(.*)$/s.exec(descr) as RegExpExecArray;
  if (!TYPE_CODES.includes(code)) return undefined;
  const isComplex = code[0] === 'c';
  const bytes = Number(code.slice(1)) / (isComplex ? 2 : 1);
  const isSwapped = bytes > 1 && (order === '<' || order === '>') && order !== OWN_ORDER;
  return { bytes, isComplex, isSwapped, storage: STORAGES[code], decode: DECODERS[code] };
}

/** numpy's name for a dtype in this machine's byte order. */
export function descrOf(dtype: NDArray['dtype']): string {
  return OWN_ORDER + { float32: 'f4', float64: 'f8', complex64: 'c8', complex128: 'c16', uint32: 'u4' }[dtype];
}

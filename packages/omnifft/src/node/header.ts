import { FFTError } from '@omnifft/core';
import { roundUp, show } from '@omnifft/core/backend';
import { product } from '@omnifft/core/internal';
import { type ScalarType, scalarTypeOf, TYPE_CODES } from './scalar-types.js';

/** What a `.npy` file says of its array. */
export interface Header {
  readonly type: ScalarType;
  readonly shape: readonly number[];
  readonly isFortran: boolean;
  readonly dataOffset: number;
}

const MAGIC = '\x93NUMPY';
const ALIGNMENT = 64;
/**
 * The most bytes of header that are read. A plain array's header is far shorter, and a damaged length field must not
 * cause a huge allocation.
 */
export const LONGEST_HEADER = 2 ** 16;

/** Parses a `.npy` header. `start` is the file's first `LONGEST_HEADER` bytes, or the whole file if it is shorter. */
export function parseHeader(path: string, start: Buffer, fileBytes: number): Header {
  const fault = (reason: string): FFTError => new FFTError('INVALID_ARGUMENT', `${path} ${reason}`);
  const truncated = (needed: number): FFTError => fault(`is truncated: it has ${fileBytes} bytes and needs ${needed}`);
  if (start.length === 0 || !MAGIC.startsWith(start.toString('latin1', 0, MAGIC.length))) {
    throw fault("is not a .npy file: it does not begin with numpy's signature; write it with numpy.save");
  }
  if (start.length < 12) throw truncated(ALIGNMENT);
  const [major, minor] = start.subarray(MAGIC.length);
  if (major < 1 || major > 3 || minor !== 0) throw fault(`has .npy version ${major}.${minor}; 1.0 to 3.0 can be read`);
  const [textOffset, textBytes] = major === 1 ? [10, start.readUInt16LE(8)] : [12, start.readUInt32LE(8)];
  const dataOffset = textOffset + textBytes;
  if (dataOffset > fileBytes) throw truncated(dataOffset);

  // The header's text is a Python dictionary with three keys, in any order.
  const text = start.toString('latin1', textOffset, dataOffset);
  const field = (key: string, pattern: string): string | undefined =>
    new RegExp(`['"]${key}['"]\\s*:\\s*${pattern}`).exec(text)?.[1];
  const descr = field('descr', `['"]([^'"]*)['"]`) ?? (field('descr', '(\\[)') && 'a record');
  const order = field('fortran_order', '(True|False)');
  const lengths = field('shape', '\\(([^)]*)\\)')
    ?.split(',')
    .map((length) => length.trim())
    .filter(Boolean);
  if (!descr || !order || !lengths?.every((length) => /^\d+L?$/.test(length))) {
    throw fault(`has a damaged header, ${show(text.trim())}; it needs descr, fortran_order and shape`);
  }
  const type = scalarTypeOf(descr);
  if (!type) throw fault(`has the type ${show(descr)}; the types are ${TYPE_CODES.join(', ')}`);
  const shape = lengths.map((length) => Number.parseInt(length, 10));
  if (shape.length === 0 || shape.includes(0)) {
    throw fault(`has the shape ${show(shape)}; it needs at least one axis, and a value`);
  }
  const needed = dataOffset + product(shape) * (type.isComplex ? 2 : 1) * type.bytes;
  if (needed > fileBytes) throw truncated(needed);
  return { type, shape, isFortran: order === 'True', dataOffset };
}

/** Prints a header in version 1.0 of the format, which has room for any shape of up to 32 axes. */
export function printHeader(descr: string, shape: readonly number[], isFortran: boolean): Buffer {
  const lengths = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const text = `{'descr': '${descr}', 'fortran_order': ${isFortran ? 'True' : 'False'}, 'shape': (${lengths}), }`;
  const bytes = roundUp(10 + text.length + 1, ALIGNMENT);
  const header = Buffer.from(`${`${MAGIC}\x01\x00..${text}`.padEnd(bytes - 1)}\n`, 'latin1');
  header.writeUInt16LE(bytes - 10, 8);
  return header;
}

/** The strides of a column-major array, in elements. */
export function fortranStrides(shape: readonly number[]): number[] {
  return shape.map((_, axis) => product(shape.slice(0, axis)));
}

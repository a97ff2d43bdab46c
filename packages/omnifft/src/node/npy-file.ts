import { closeSync, constants, fstatSync, openSync } from 'node:fs';
import { FFTError } from '@omnifft/core';
import type { NDArray } from '../arrays/types.js';
import { onFile } from './file-errors.js';
import { FileStore, type OpenFile, readFully, writeFully } from './file-store.js';
import { type Header, LONGEST_HEADER, parseHeader, printHeader } from './header.js';
import { descrOf, type ScalarType, scalarTypeOf } from './scalar-types.js';

export interface NpyFile extends Header {
  readonly store: FileStore;
}

/** Keeps the file open for the length of `work`, so that it is the same file throughout, whatever takes its name. */
export async function withNpy<Result>(path: string, work: (npy: NpyFile) => Result | Promise<Result>): Promise<Result> {
  // Without waiting, in case it is a pipe.
  const descriptor = onFile('read', path, () => openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
  const file = { descriptor, path };
  try {
    const header = onFile('read', path, () => {
      const stats = fstatSync(descriptor);
      if (!stats.isFile()) throw new FFTError('INVALID_ARGUMENT', `${path} is not a regular file`);
      const start = Buffer.alloc(Math.min(stats.size, LONGEST_HEADER));
      readFully(file, start, 0);
      return parseHeader(path, start, stats.size);
    });
    return await work({ ...header, store: new FileStore(file, header.type, header.dataOffset) });
  } finally {
    closeSync(descriptor);
  }
}

/** Writes the header of an empty file, and gives the place for its values. */
export function beginNpy(file: OpenFile, { shape, dtype }: Omit<NDArray, 'data'>, isFortran: boolean): FileStore {
  const header = printHeader(descrOf(dtype), shape, isFortran);
  onFile('write', file.path, () => writeFully(file, header, 0));
  return bareStore(file, dtype, header.length);
}

export function bareStore(file: OpenFile, dtype: NDArray['dtype'], offset = 0): FileStore {
  return new FileStore(file, scalarTypeOf(descrOf(dtype)) as ScalarType, offset);
}

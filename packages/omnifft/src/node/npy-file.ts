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

/**
 * Opens a `.npy` file and keeps it open until `work` ends, so that the same file is read throughout even if another
 * replaces it.
 */
export async function withNpy<Result>(path: string, work: (npy: NpyFile) => Result | Promise<Result>): Promise<Result> {
  // O_NONBLOCK keeps the call from hanging if the path is a named pipe.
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

/** Writes a `.npy` header to an empty file, and returns the store for its values. */
export function beginNpy(file: OpenFile, { shape, dtype }: Omit<NDArray, 'data'>, isFortran: boolean): FileStore {
  const header = printHeader(descrOf(dtype), shape, isFortran);
  onFile('write', file.path, () => writeFully(file, header, 0));
  return bareStore(file, dtype, header.length);
}

/** A store of raw values in this machine's byte order, starting `offset` bytes into a file. */
export function bareStore(file: OpenFile, dtype: NDArray['dtype'], offset = 0): FileStore {
  return new FileStore(file, scalarTypeOf(descrOf(dtype)) as ScalarType, offset);
}

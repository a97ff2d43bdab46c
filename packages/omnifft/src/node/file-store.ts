import { readSync, writeSync } from 'node:fs';
import { FFTError, type HostArray } from '@omnifft/core';
import { typedArrayName } from '@omnifft/core/internal';
import { forEachRun, type Store, type StridedCopy } from '@omnifft/out-of-core';
import { onFile } from './file-errors.js';
import type { ScalarType } from './scalar-types.js';

/** An open file, and the name that messages give it. */
export interface OpenFile {
  readonly descriptor: number;
  readonly path: string;
}

/** The most scalars that are converted at a time. */
const BUFFERED = 2 ** 16;
/**
 * A shorter run is buffered, since a system call costs about as much as moving this many scalars through the buffer.
 */
const SHORTEST_DIRECT = 512;
/** The most bytes for one read or write, since Node moves less than 2 GiB in a call. */
const MOST_BYTES = 2 ** 30;

export function readFully({ descriptor, path }: OpenFile, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; ) {
    const read = readSync(descriptor, bytes, done, Math.min(MOST_BYTES, bytes.length - done), position + done);
    if (read === 0) throw new FFTError('INVALID_ARGUMENT', `${path} was truncated while it was being read`);
    done += read;
  }
}

export function writeFully({ descriptor }: OpenFile, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; ) {
    done += writeSync(descriptor, bytes, done, Math.min(MOST_BYTES, bytes.length - done), position + done);
  }
}

/**
 * An array in a file. Its reads and writes are synchronous, because a chunk is hundreds of short runs and a trip
 * through Node's thread pool would cost more than a run does. Writing does not convert, so the file must have the
 * chunk's own scalar type.
 */
export class FileStore implements Store {
  private readonly buffer: ArrayBuffer;

  constructor(
    private readonly file: OpenFile,
    private readonly type: ScalarType,
    private readonly offset: number,
  ) {
    this.buffer = new ArrayBuffer(BUFFERED * type.bytes);
  }

  gather(copy: StridedCopy, chunk: HostArray): void {
    const { file, type, buffer } = this;
    const isSameType = !type.isSwapped && type.storage === typedArrayName(chunk);
    onFile('read', file.path, () =>
      this.move(copy, chunk, isSameType, {
        direct: (bytes, position) => readFully(file, bytes, position),
        buffered(bytes, position, places) {
          readFully(file, bytes, position);
          if (type.isSwapped) bytes[`swap${(8 * type.bytes) as 16 | 32 | 64}`]();
          const values = type.decode(buffer, places.length);
          for (let each = 0; each < places.length; each++) chunk[places[each]] = values[each];
        },
      }),
    );
  }

  scatter(copy: StridedCopy, chunk: HostArray): void {
    const { file, type, buffer } = this;
    onFile('write', file.path, () =>
      this.move(copy, chunk, true, {
        direct: (bytes, position) => writeFully(file, bytes, position),
        buffered(bytes, position, places) {
          const values = type.decode(buffer, places.length) as HostArray;
          for (let each = 0; each < places.length; each++) values[each] = chunk[places[each]];
          writeFully(file, bytes, position);
        },
      }),
    );
  }

  /**
   * Moves each stretch that is contiguous in the file, directly to or from the chunk if possible, and otherwise in
   * pieces through the buffer.
   */
  private move(copy: StridedCopy, chunk: HostArray, isSameType: boolean, { direct, buffered }: Mover): void {
    const { bytes } = this.type;
    let [depth, length] = [0, 1];
    while (copy.dimensions[depth]?.stride === length) length *= copy.dimensions[depth++].count;
    const byteOf = (position: number): number => this.offset + position * bytes;

    const [run] = copy.dimensions;
    if (isSameType && depth > 0 && run.step === 1 && (depth === 1 || run.count >= SHORTEST_DIRECT)) {
      const runBytes = run.count * bytes;
      forEachRun(copy, 1, (position, at) =>
        direct(new Uint8Array(chunk.buffer, chunk.byteOffset + at * bytes, runBytes), byteOf(position)),
      );
      return;
    }
    const dimensions = copy.dimensions.slice(0, depth);
    const places = new Uint32Array(Math.min(length, BUFFERED));
    forEachRun(copy, depth, (first, start) => {
      let count = 0;
      forEachRun({ position: first, at: start, dimensions }, 0, (position, at) => {
        places[count++] = at;
        if (count < places.length && position < first + length - 1) return;
        buffered(Buffer.from(this.buffer, 0, count * bytes), byteOf(position + 1 - count), places.subarray(0, count));
        count = 0;
      });
    });
  }
}

interface Mover {
  direct(bytes: Uint8Array, position: number): void;
  /** `places` has each scalar's place in the chunk. */
  buffered(bytes: Buffer, position: number, places: Uint32Array): void;
}

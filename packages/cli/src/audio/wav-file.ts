import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { onFile, refusal } from '../failure.js';
import type { ByteSource } from './byte-source.js';
import { readWavHeader, type WavHeader } from './wav-header.js';

const BLOCK_BYTES = 2 ** 20;
/**
 * A float sample beyond this is refused. It could overflow single precision in a transform, and only a damaged file has
 * such values.
 */
const MAX_SAMPLE = 1e30;

/** Reads the samples of a WAV file of any length, with only one block of the file in memory at a time. */
export class WavFile {
  readonly header: WavHeader;
  private block: DataView = new DataView(new ArrayBuffer(0));
  /** The range of sample indices that `block` holds. */
  private blockRange = { from: 0, to: 0 };

  constructor(private readonly source: ByteSource) {
    this.header = readWavHeader(source);
  }

  get path(): string {
    return this.source.path;
  }

  /** Fills each of `planes` from index `at` with `count` samples from `first`. Plane p gets channel `channels[p]`. */
  read(first: number, count: number, channels: readonly number[], planes: readonly Float32Array[], at: number): void {
    const { sampleBytes, encoding, sampleRate } = this.header;
    const stride = this.header.channels * sampleBytes;
    for (let from = first; from < first + count; from = this.blockRange.to) {
      if (from < this.blockRange.from || from >= this.blockRange.to) this.load(from, stride);
      const { block, blockRange } = this;
      const to = Math.min(first + count, blockRange.to);
      for (const [index, plane] of planes.entries()) {
        let byte = (from - blockRange.from) * stride + channels[index] * sampleBytes;
        for (let sample = from; sample < to; sample++, byte += stride) {
          const value = encoding.read(block, byte);
          if (!(Math.abs(value) < MAX_SAMPLE)) {
            throw refusal(`${this.path} holds ${value} in channel ${channels[index] + 1} at ${sample / sampleRate} s`);
          }
          plane[at + sample - first] = value;
        }
      }
    }
  }

  private load(from: number, stride: number): void {
    const count = Math.min(this.header.length - from, Math.ceil(BLOCK_BYTES / stride));
    const bytes = this.source.read(this.header.dataOffset + from * stride, count * stride);
    if (bytes.length < count * stride) throw refusal(`${this.path} was truncated while it was being read`);
    this.block = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.blockRange = { from, to: from + count };
  }
}

/** Opens a WAV file, passes it to `work`, and closes it when `work` has settled. */
export async function withWav<Result>(path: string, work: (wav: WavFile) => Promise<Result>): Promise<Result> {
  // Opening a named pipe would block until it had a writer. O_NONBLOCK returns at once, so that the pipe can be
  // refused.
  const descriptor = onFile('read', path, () => openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
  try {
    const stats = fstatSync(descriptor);
    if (!stats.isFile()) throw refusal(`${path} is not a regular file`);
    const read = (position: number, count: number): Buffer => {
      const bytes = Buffer.allocUnsafe(count);
      const filled = onFile('read', path, () => readSync(descriptor, bytes, 0, count, position));
      return bytes.subarray(0, filled);
    };
    return await work(new WavFile({ path, size: stats.size, read }));
  } finally {
    closeSync(descriptor);
  }
}

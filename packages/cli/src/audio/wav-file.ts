import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { onFile, refusal } from '../failure.js';
import type { ByteSource } from './byte-source.js';
import { readWavHeader, type WavHeader } from './wav-header.js';

const BLOCK_BYTES = 2 ** 20;
/** A larger sample could overflow single precision, and only damage makes one. */
const LOUDEST = 1e30;

/** A WAV file of any length, of which one block is in memory. */
export class WavFile {
  readonly header: WavHeader;
  private block: DataView = new DataView(new ArrayBuffer(0));
  /** The samples that the block holds. */
  private held = { from: 0, to: 0 };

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
    for (let from = first; from < first + count; from = this.held.to) {
      if (from < this.held.from || from >= this.held.to) this.load(from, stride);
      const { block, held } = this;
      const to = Math.min(first + count, held.to);
      for (const [index, plane] of planes.entries()) {
        let byte = (from - held.from) * stride + channels[index] * sampleBytes;
        for (let sample = from; sample < to; sample++, byte += stride) {
          const value = encoding.read(block, byte);
          if (!(Math.abs(value) < LOUDEST)) {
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
    this.held = { from, to: from + count };
  }
}

export async function withWav<Result>(path: string, work: (wav: WavFile) => Promise<Result>): Promise<Result> {
  // Without waiting, in case it is a pipe.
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

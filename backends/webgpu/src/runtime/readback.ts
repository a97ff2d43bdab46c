import type { Allocations } from './allocations.js';
import { USAGE } from './context.js';

/** Mappable buffers for copies to the host. They are kept for the next run, up to a number of bytes. */
export class Readback {
  private readonly allocations: Allocations;
  private bytesLeftToKeep: number;
  private readonly idle: GPUBuffer[] = [];

  constructor(allocations: Allocations, keptBytes: number) {
    this.allocations = allocations;
    this.bytesLeftToKeep = keptBytes;
  }

  /**
   * Records a copy of the start of a buffer. Call the function that this returns after submitting the encoder. It
   * passes the bytes to `use`, and they are valid only until `use` returns.
   */
  record(
    encoder: GPUCommandEncoder,
    source: GPUBuffer,
    bytes: number,
    accepted: () => Promise<unknown>,
  ): <Result>(use: (bytes: ArrayBuffer) => Result) => Promise<Result> {
    const buffer = this.take(bytes);
    encoder.copyBufferToBuffer(source, 0, buffer, 0, bytes);
    return async (use) => {
      try {
        await buffer.mapAsync(USAGE.mapRead);
        await accepted();
        const result = use(buffer.getMappedRange());
        buffer.unmap();
        this.keep(buffer);
        return result;
      } catch (error) {
        this.allocations.destroy(buffer);
        throw error;
      }
    };
  }

  /** Destroys the idle buffers now, and each buffer that is in use when its read has finished. */
  dispose(): void {
    this.bytesLeftToKeep = -Infinity;
    for (const buffer of this.idle.splice(0)) this.allocations.destroy(buffer);
  }

  private take(size: number): GPUBuffer {
    const at = this.idle.findIndex((buffer) => buffer.size === size);
    if (at < 0) return this.allocations.readback(size);
    this.bytesLeftToKeep += size;
    return this.idle.splice(at, 1)[0];
  }

  private keep(buffer: GPUBuffer): void {
    if (buffer.size > this.bytesLeftToKeep) this.allocations.destroy(buffer);
    else {
      this.bytesLeftToKeep -= buffer.size;
      this.idle.push(buffer);
    }
  }
}

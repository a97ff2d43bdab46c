import { type Context, USAGE } from './context.js';

/** Mappable buffers for copies to the host. They are kept for the next run, up to a number of bytes. */
export class Readback {
  private readonly context: Context;
  private bytesLeftToKeep: number;
  private readonly idle: GPUBuffer[] = [];

  constructor(context: Context, keptBytes: number) {
    this.context = context;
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
        buffer.destroy();
        throw error;
      }
    };
  }

  /** Destroys the idle buffers now, and each buffer that is in use when its read has finished. */
  dispose(): void {
    this.bytesLeftToKeep = -Infinity;
    for (const buffer of this.idle.splice(0)) buffer.destroy();
  }

  private take(size: number): GPUBuffer {
    const at = this.idle.findIndex((buffer) => buffer.size === size);
    if (at < 0) return this.context.device.createBuffer({ size, usage: USAGE.mapRead | USAGE.copyTarget });
    this.bytesLeftToKeep += size;
    return this.idle.splice(at, 1)[0];
  }

  private keep(buffer: GPUBuffer): void {
    if (buffer.size > this.bytesLeftToKeep) buffer.destroy();
    else {
      this.bytesLeftToKeep -= buffer.size;
      this.idle.push(buffer);
    }
  }
}

import { FLOAT } from '../arithmetic/float.js';
import type { Allocations, Range } from './allocations.js';
import { GpuArray, upload } from './arrays.js';
import type { Context } from './context.js';
import { Readback } from './readback.js';

/**
 * The buffer that kernels on halves know as `scales`. It holds the largest finite result so far, and then the factor
 * for each port's loads or stores. Between runs the factors are 1 and the peak is Infinity, which no result exceeds, so
 * encoded and resident runs leave the buffer unchanged.
 */
export class Scales {
  readonly range: Range;
  private readonly idleValues: Float32Array;
  private readonly readback: Readback;
  private readonly array: GpuArray;

  constructor(context: Context, allocations: Allocations, ports: number) {
    this.idleValues = Float32Array.of(Infinity, ...Array(ports).fill(1));
    this.readback = new Readback(allocations, this.idleValues.byteLength);
    this.range = allocations.storage('scratch', this.idleValues.byteLength);
    this.array = new GpuArray(context, FLOAT.wire, this.idleValues.length, this.range, this.readback);
    upload(context, this.range.buffer, this.idleValues, FLOAT.wire);
  }

  /**
   * Runs with these factors, and gives the largest finite result. Setting the factors, running, reading the peak and
   * resetting are all queued before the first wait, so no other run sees these factors.
   */
  async peakOf(run: () => Promise<void>, factors: readonly number[]): Promise<number> {
    const { array, idleValues } = this;
    const [, , [peak]] = await Promise.all([
      array.write(Float32Array.of(0, ...factors)),
      run(),
      array.read(),
      array.write(idleValues),
    ]);
    return peak;
  }

  dispose(): void {
    this.readback.dispose();
  }
}

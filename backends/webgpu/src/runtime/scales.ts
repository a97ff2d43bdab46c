import { FLOAT } from '../arithmetic/float.js';
import { GpuArray, type Range, upload } from './arrays.js';
import type { Context } from './context.js';
import { Readback } from './readback.js';

/**
 * The buffer that kernels on halves know as `scales`: the largest finite result so far, and then the factor for each
 * port's loads or stores. At rest the factors are 1, and the peak is one that no result can pass.
 */
export class Scales {
  readonly range: Range;
  private readonly resting: Float32Array;
  private readonly readback: Readback;
  private readonly array: GpuArray;

  constructor(context: Context, ports: number) {
    this.resting = Float32Array.of(Infinity, ...Array(ports).fill(1));
    this.readback = new Readback(context, this.resting.byteLength);
    this.array = new GpuArray(context, FLOAT.wire, this.resting.length, this.readback);
    this.range = this.array.range;
    upload(context, this.range.buffer, this.resting, FLOAT.wire);
  }

  /** Gives the peak of a run. All four steps are queued before the first wait, so no other work sees its factors. */
  async peakOf(run: () => Promise<void>, factors: readonly number[]): Promise<number> {
    const { array, resting } = this;
    const [, , [peak]] = await Promise.all([
      array.write(Float32Array.of(0, ...factors)),
      run(),
      array.read(),
      array.write(resting),
    ]);
    return peak;
  }

  dispose(): void {
    this.range.buffer.destroy();
    this.readback.dispose();
  }
}

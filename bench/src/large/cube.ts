import { Separable } from '../mpi/separable.js';
import { mebibytes } from '../report/text.js';

/**
 * A cube of complex f32 values. Its spectrum is known, so every bin can be checked a plane at a time, without holding
 * the array in memory.
 */
export class Cube {
  readonly shape: readonly number[];
  readonly planeScalars: number;
  readonly bytes: number;
  /** The memory limit that the transform is given: an eighth of the array. */
  readonly memoryLimit: number;
  private readonly reference: Separable;

  constructor(readonly side: number) {
    this.shape = [side, side, side];
    this.planeScalars = 2 * side * side;
    this.bytes = 4 * side * this.planeScalars;
    this.memoryLimit = this.bytes / 8;
    this.reference = new Separable(this.shape);
  }

  fill(values: Float32Array, plane: number): void {
    this.reference.fill(values, this.boxOf(plane));
  }

  /** The relative error of a spectrum that is read a plane at a time. Throws if it exceeds the documented bound. */
  check(planeOf: (plane: number) => Float32Array): number {
    const sums = { error: 0, exact: 0 };
    for (let plane = 0; plane < this.side; plane++) {
      const { error, exact } = this.reference.energies(planeOf(plane), this.boxOf(plane));
      sums.error += error;
      sums.exact += exact;
    }
    const [error, bound] = [Math.sqrt(sums.error / sums.exact), 2 * 2 ** -23 * Math.sqrt(3 * Math.log2(this.side))];
    if (!(error <= bound)) throw new Error(`the result is wrong: its error is ${error}, and the bound ${bound}`);
    return error;
  }

  toString(): string {
    return `${this.side}³ complex f32 (${mebibytes(this.bytes)}), limit ${mebibytes(this.memoryLimit)}`;
  }

  private boxOf(plane: number): Parameters<Separable['fill']>[1] {
    const { side } = this;
    return { start: [plane, 0, 0], shape: [1, side, side], strides: [side * side, side, 1] };
  }
}

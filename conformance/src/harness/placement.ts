import { type Geometry, positionsOf } from './geometry.js';
import type { FloatArray } from './precisions.js';

/**
 * Copies values between the harness's form, which is row-major and interleaved, and the strided layout of an operand.
 * It works on images: host copies of the operand's arrays with their guard zones, two if it is split.
 */
export class Placement {
  private readonly geometry: Geometry;
  private readonly positions: Int32Array;
  private readonly margin: number;

  constructor(geometry: Geometry, margin = 0) {
    this.geometry = geometry;
    this.positions = positionsOf(geometry);
    this.margin = margin;
  }

  /** Writes the values to their positions. If `values` is a single number, that is written to every element. */
  scatter(images: readonly FloatArray[], values: Float64Array | number): void {
    const { positions, geometry } = this;
    for (const { image, start, component } of this.componentsIn(images)) {
      for (let element = 0; element < positions.length; element++) {
        const value = typeof values === 'number' ? values : values[2 * element + component];
        image[start + geometry.width * positions[element]] = value;
      }
    }
  }

  gather(images: readonly FloatArray[]): Float64Array {
    const { positions, geometry } = this;
    const values = new Float64Array(2 * positions.length);
    for (const { image, start, component } of this.componentsIn(images)) {
      for (let element = 0; element < positions.length; element++) {
        values[2 * element + component] = image[start + geometry.width * positions[element]];
      }
    }
    return values;
  }

  private componentsIn([first, second]: readonly FloatArray[]): {
    image: FloatArray;
    start: number;
    component: number;
  }[] {
    const re = { image: first, start: this.margin, component: 0 };
    const im = { image: second ?? first, start: this.margin + this.geometry.width - 1, component: 1 };
    return this.geometry.real ? [re] : [re, im];
  }
}

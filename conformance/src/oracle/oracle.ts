import type { FourierSpec } from '@omnifft/core';
import { definitionOf, product, type TransformDefinition } from '../definition.js';
import { ChirpTransform } from './chirp.js';
import { divide, squareRoot } from './double-double.js';
import { RadixTwo } from './radix-two.js';
import {
  conjugate,
  conjugateElement,
  copyElement,
  scale,
  WIDTH,
  type WideArray,
  widen,
  wideZeros,
} from './wide-array.js';

/** Computes the expected result of a Fourier transform, in double-double arithmetic. */
export class Oracle {
  private readonly radixTwo = new RadixTwo();
  private chirp?: ChirpTransform;
  private last?: { readonly key: string; readonly input: Float64Array; readonly output: WideArray };

  /**
   * `input` is row-major and interleaved whatever the spec's layout, with zero imaginary parts if it is real. The last
   * result is cached, since each problem is run at every precision and strategy in a row. The caller must therefore not
   * change the returned array.
   */
  transform(spec: FourierSpec, input: Float64Array): WideArray {
    const definition = definitionOf(spec);
    const key = JSON.stringify(definition);
    if (this.last?.key !== key || !areEqual(this.last.input, input)) {
      this.last = { key, input: input.slice(), output: this.compute(definition, input) };
    }
    return this.last.output;
  }

  private compute(
    { sign, axes, points, normPower, halved, input, output }: TransformDefinition,
    data: Float64Array,
  ): WideArray {
    let values = widen(data);
    let shape = input.shape;
    if (sign === 1) conjugate(values);
    // The halved axis is transformed last, as in scipy. The order affects the result if the input is not exactly
    // Hermitian.
    for (const axis of axes) {
      const fromHalf = halved === 'input' && axis === axes.at(-1);
      values = mapLines(values, shape, axis, output.shape[axis], (line) => {
        if (fromHalf) completeHermitian(line);
        this.forward(line);
      });
      shape = shape.with(axis, output.shape[axis]);
    }
    if (sign === 1) conjugate(values);
    if (normPower > 0) scale(values, normPower === 1 ? divide([1, 0], points) : squareRoot(divide([1, 0], points)));
    return values;
  }

  /** The DFT of one line, in place. */
  forward(line: WideArray): void {
    const length = line.length / WIDTH;
    if ((length & (length - 1)) === 0) {
      this.radixTwo.transform(line);
      return;
    }
    if (this.chirp?.length !== length) this.chirp = new ChirpTransform(length, this.radixTwo);
    this.chirp.transform(line);
  }
}

function areEqual(a: Float64Array, b: Float64Array): boolean {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return a.length === b.length;
}

/** Applies `change` to each line along an axis, in a buffer as long as the longer of the line and the result. */
export function mapLines(
  source: WideArray,
  shape: readonly number[],
  axis: number,
  resultLength: number,
  change: (line: WideArray) => void,
): WideArray {
  const [blocks, length, stride] = [product(shape.slice(0, axis)), shape[axis], product(shape.slice(axis + 1))];
  const result = wideZeros(blocks * resultLength * stride);
  const line = wideZeros(Math.max(length, resultLength));
  for (let block = 0; block < blocks; block++) {
    for (let column = 0; column < stride; column++) {
      for (let k = 0; k < length; k++) copyElement(line, k, source, (block * length + k) * stride + column);
      change(line);
      for (let k = 0; k < resultLength; k++) copyElement(result, (block * resultLength + k) * stride + column, line, k);
    }
  }
  return result;
}

/** Fills the second half of a spectrum with the conjugates of the first. DC and Nyquist lose their imaginary parts. */
function completeHermitian(line: WideArray): void {
  const length = line.length / WIDTH;
  for (let bin = 0; 2 * bin <= length; bin++) {
    const mirror = (length - bin) % length;
    if (mirror === bin) {
      line.fill(0, WIDTH * bin + 2, WIDTH * (bin + 1));
    } else {
      copyElement(line, mirror, line, bin);
      conjugateElement(line, mirror);
    }
  }
}

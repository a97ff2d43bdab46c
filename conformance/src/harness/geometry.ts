import type { FourierSpec } from '@omnifft/core';
import { definitionOf, type OperandShape, product } from '../definition.js';

/** Where the values of a plan's input or output lie in the caller's arrays. */
export interface Geometry extends OperandShape {
  readonly strides: readonly number[];
  readonly offset: number;
  /** The spec gave no strides or offset, so an array must be exactly `span` long. */
  readonly dense: boolean;
  /** How many arrays hold the operand: two when the real and imaginary parts are split. */
  readonly parts: 1 | 2;
  /** The scalars of one element in each array: two when interleaved. */
  readonly width: 1 | 2;
  /** The least length of each array, in scalars. */
  readonly span: number;
}

export function rowMajor(shape: readonly number[]): number[] {
  return shape.map((_, axis) => product(shape.slice(axis + 1)));
}

export function geometryOf(
  side: OperandShape,
  isSplit = false,
  givenStrides?: readonly number[],
  givenOffset?: number,
): Geometry {
  const [strides, offset] = [givenStrides ?? rowMajor(side.shape), givenOffset ?? 0];
  const parts = !side.real && isSplit ? 2 : 1;
  const width = side.real || parts === 2 ? 1 : 2;
  const last = strides.reduce((sum, stride, axis) => sum + Math.max(stride, 0) * (side.shape[axis] - 1), offset);
  const dense = givenStrides === undefined && givenOffset === undefined;
  return { ...side, strides, offset, dense, parts, width, span: width * (last + 1) };
}

export function geometriesOf(spec: FourierSpec): { input: Geometry; output: Geometry } {
  const [definition, isSplit] = [definitionOf(spec), spec.layout === 'split'];
  return {
    input: geometryOf(definition.input, isSplit, spec.inputStrides, spec.inputOffset),
    output: geometryOf(definition.output, isSplit, spec.outputStrides, spec.outputOffset),
  };
}

/** The position of each element, in row-major order. */
export function positionsOf({ shape, strides, offset }: Pick<Geometry, 'shape' | 'strides' | 'offset'>): Int32Array {
  const positions = new Int32Array(product(shape));
  positions[0] = offset;
  for (let axis = shape.length - 1, filled = 1; axis >= 0; filled *= shape[axis--]) {
    for (let at = filled; at < filled * shape[axis]; at++) positions[at] = positions[at - filled] + strides[axis];
  }
  return positions;
}

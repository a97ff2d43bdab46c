import type { FourierSpec } from '@omnifft/core';
import { definitionOf } from '../definition.js';
import { rowMajor } from './geometry.js';

/** A way to lay out an array of any shape, so that one layout serves a real array and its half spectrum alike. */
export type Layout = (shape: readonly number[]) => { readonly strides?: readonly number[]; readonly offset?: number };

export const dense: Layout = () => ({});

export const shifted: Layout = () => ({ offset: 3 });

export const columnMajor: Layout = (shape) => ({ strides: rowMajor(shape.toReversed()).reverse() });

/** Rows are contiguous, with gaps between them. */
export const padded: Layout = (shape) => ({ strides: rowMajor(shape.map((length) => length + 3)), offset: 1 });

/** No two elements are adjacent. */
export const spaced: Layout = (shape) => ({ strides: rowMajor(shape).map((stride) => 3 * stride), offset: 2 });

/** `layout` with some axes, or all, running backwards. */
export function reversed(layout: Layout, axes?: readonly number[]): Layout {
  return (shape) => {
    const { strides = rowMajor(shape), offset = 0 } = layout(shape);
    const flipped = axes ?? [...shape.keys()];
    return {
      strides: strides.map((stride, axis) => (flipped.includes(axis) ? -stride : stride)),
      offset: flipped.reduce((start, axis) => start + strides[axis] * (shape[axis] - 1), offset),
    };
  };
}

/** For inputs: one axis has stride zero. */
export function broadcast(axis: number): Layout {
  return (shape) => ({ strides: rowMajor(shape.with(axis, 1)).with(axis, 0) });
}

/** For inputs: rows overlap, as the frames of a spectrogram do. */
export const overlapping: Layout = (shape) => ({ strides: shape.map((_, axis) => 2 * (shape.length - axis) - 1) });

/** The spec, with the strides and offsets of these layouts added. */
export function laidOut(spec: FourierSpec, inputLayout: Layout, outputLayout: Layout): FourierSpec {
  const definition = definitionOf(spec);
  const [input, output] = [inputLayout(definition.input.shape), outputLayout(definition.output.shape)];
  return {
    ...spec,
    ...(input.strides && { inputStrides: input.strides }),
    ...(input.offset !== undefined && { inputOffset: input.offset }),
    ...(output.strides && { outputStrides: output.strides }),
    ...(output.offset !== undefined && { outputOffset: output.offset }),
  };
}

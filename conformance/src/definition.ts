import type { FourierSpec } from '@omnifft/core';

export type Kind = FourierSpec['kind'];

/**
 * What a spec asks for, by scipy's definitions. It is worked out here and not taken from core, so that a mistake in
 * core cannot appear in the expected result too.
 */
export interface TransformDefinition {
  /** The sign of the exponent. */
  readonly sign: 1 | -1;
  readonly axes: readonly number[];
  /** The product of the transformed lengths. */
  readonly points: number;
  /** The result is divided by `points` to this power. */
  readonly normPower: 0 | 0.5 | 1;
  /** The operand that holds only ⌊n/2⌋ + 1 bins along the last of `axes`. */
  readonly halved?: 'input' | 'output';
  readonly input: OperandShape;
  readonly output: OperandShape;
}

export interface OperandShape {
  readonly shape: readonly number[];
  readonly real: boolean;
}

const KINDS: Record<Kind, Pick<TransformDefinition, 'sign' | 'halved'>> = {
  fft: { sign: -1 },
  ifft: { sign: 1 },
  rfft: { sign: -1, halved: 'output' },
  irfft: { sign: 1, halved: 'input' },
  hfft: { sign: -1, halved: 'input' },
  ihfft: { sign: 1, halved: 'output' },
};

export function product(lengths: readonly number[]): number {
  return lengths.reduce((total, length) => total * length, 1);
}

export function definitionOf({
  kind,
  shape,
  axes: listed,
  norm = 'backward',
  realInput = false,
}: FourierSpec): TransformDefinition {
  const { sign, halved } = KINDS[kind];
  const axes = listed?.map((axis) => (axis < 0 ? axis + shape.length : axis)) ?? [...shape.keys()];
  const half = shape.map((length, axis) => (axis === axes.at(-1) ? Math.floor(length / 2) + 1 : length));
  const direction = sign === -1 ? 'forward' : 'backward';
  return {
    sign,
    axes,
    halved,
    points: product(axes.map((axis) => shape[axis])),
    normPower: norm === 'ortho' ? 0.5 : norm === direction ? 1 : 0,
    input: { shape: halved === 'input' ? half : shape, real: realInput || halved === 'output' },
    output: { shape: halved === 'output' ? half : shape, real: halved === 'input' },
  };
}

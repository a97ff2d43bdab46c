import type { Element, Ring } from '../math/ring.js';
import { writeRoot } from '../math/roots.js';
import type { Index } from './affine.js';
import type { Coefficient } from './nodes.js';

/** Puts the components of the value at an argument in `target[at]` and, if it has two, `target[at + step]`. */
export type Writer = (argument: number, target: Float64Array, at: number, step: number) => void;

/** The indexes that a coefficient depends on. Its value is a function of their product. */
export function argumentsOf(coefficient: Coefficient): readonly Index[] {
  return coefficient.op === 'root' ? coefficient.exponent : [coefficient.index];
}

/**
 * A coefficient as a function of the product of its arguments. Unlike `evaluator`, the function writes into an array,
 * so that it can fill a long table without allocating.
 */
export function writerOf(coefficient: Coefficient, ring: Ring): Writer {
  if (coefficient.op === 'root') {
    const { order } = coefficient;
    if (ring.components === 2) return (exponent, target, at, step) => writeRoot(order, exponent, target, at, step);
    return (exponent, target, at) => {
      target[at] = ring.root(order, exponent)[0];
    };
  }
  const { length, components } = coefficient.table;
  const values = coefficient.table.values();
  return (position, target, at, step) => {
    const isInside = position >= 0 && position < length;
    target[at] = isInside ? values[components * position] : 0;
    if (components === 2) target[at + step] = isInside ? values[2 * position + 1] : 0;
  };
}

/** A coefficient as a function of the product of its arguments. */
export function evaluator(coefficient: Coefficient, ring: Ring): (argument: number) => Element {
  const [write, element] = [writerOf(coefficient, ring), new Float64Array(2)];
  return (argument) => {
    write(argument, element, 0, 1);
    return [element[0], element[1]];
  };
}

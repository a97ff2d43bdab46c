import { product } from '../definition.js';
import { type Geometry, positionsOf } from './geometry.js';

/** Gives numbers from −1 to 1 that f32 holds exactly. */
export type Random = () => number;

/** Makes row-major interleaved values, each of which f32 holds exactly. */
export type Signal = (elements: number, random: Random) => Float64Array;

/** Marsaglia's xorshift, started from an FNV-1a hash of the label. */
export function randomSource(label: string): Random {
  let state = [...label].reduce((hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 0x01000193), 0x811c9dc5) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.fround(state / 2 ** 31);
  };
}

export const noise: Signal = (elements, random) => {
  const values = new Float64Array(2 * elements);
  for (let scalar = 0; scalar < values.length; scalar++) values[scalar] = random();
  return values;
};

export function impulseAt(element: number): Signal {
  return (elements, random) => {
    const values = new Float64Array(2 * elements);
    values.set([random(), random()], 2 * element);
    return values;
  };
}

/** A constant signal. The rounding errors in its transform tend to add up, where those for noise tend to cancel. */
export const constant: Signal = (elements, random) => {
  const level = [random(), random()];
  return new Float64Array(2 * elements).map((_, scalar) => level[scalar % 2]);
};

/**
 * Draws a signal that the input's layout can hold: real if the input is real, and with equal values in elements that
 * overlapping or zero strides map to the same position.
 */
export function sample(signal: Signal, geometry: Geometry, random: Random): Float64Array {
  const values = signal(product(geometry.shape), random);
  if (geometry.real) for (let scalar = 1; scalar < values.length; scalar += 2) values[scalar] = 0;
  if (geometry.dense) return values;
  const firstAt = new Map<number, number>();
  for (const [element, position] of positionsOf(geometry).entries()) {
    const first = firstAt.get(position);
    if (first === undefined) firstAt.set(position, element);
    else values.copyWithin(2 * element, 2 * first, 2 * first + 2);
  }
  return values;
}

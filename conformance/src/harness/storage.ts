import type { ResidentBuffer, Split } from '@omnifft/core';
import { ensure } from './failure.js';
import type { Geometry } from './geometry.js';
import type { FloatArray, PrecisionTraits } from './precisions.js';

export type Operand = FloatArray | ResidentBuffer<FloatArray>;

/** One array that is passed to a plan, with any guard zones around it. */
export interface Storage {
  readonly operand: Operand;
  /** The scalars of guard zone on each side. */
  readonly margin: number;
  /** Overwrites the storage from an image, which is a host copy of the whole array, guard zones included. */
  write(image: FloatArray): Promise<void>;
  read(): Promise<FloatArray>;
}

/**
 * The length of each guard zone, in scalars. It is odd, so that the array between the zones is not aligned for SIMD.
 */
const MARGIN = 67;

export function hostStorage(traits: PrecisionTraits, length: number): Storage {
  const whole = new traits.HostArray(length + 2 * MARGIN);
  return {
    operand: whole.subarray(MARGIN, MARGIN + length),
    margin: MARGIN,
    write: async (image) => whole.set(image),
    read: async () => whole.slice(),
  };
}

export function residentStorage(buffer: ResidentBuffer<FloatArray>): Storage {
  return { operand: buffer, margin: 0, write: async (image) => buffer.write(image), read: async () => buffer.read() };
}

export function partsOf<Part extends Operand>(passed: Part | Split<Part>): Part[] {
  return 're' in passed ? [passed.re, passed.im] : [passed];
}

export function passedAs([first, second]: readonly Storage[]): Operand | Split<Operand> {
  return second ? { re: first.operand, im: second.operand } : first.operand;
}

/** Checks that arrays which a plan allocated itself have the number of parts and the length that their layout needs. */
export function ensureFits(what: string, parts: readonly Operand[], geometry: Geometry): void {
  ensure(parts.length === geometry.parts, `${what} has ${parts.length} parts; expected ${geometry.parts}`);
  for (const { length } of parts) {
    const fits = geometry.dense ? length === geometry.span : length >= geometry.span;
    ensure(fits, `${what} has length ${length}; its layout spans ${geometry.span}`);
  }
}

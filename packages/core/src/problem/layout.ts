import { along, type Index, isInjective, rangeOf, sum } from '../ir/affine.js';
import { product } from '../math/integers.js';
import { checkInteger, checkIntegers, invalid, show } from '../support/checks.js';
import { FFTError } from '../support/errors.js';

/** Positions must fit 32-bit signed integers on every device. */
export const MAX_ELEMENTS = 2 ** 31 - 1;
export const MAX_RANK = 32;

/** How one of a problem's arrays lies in the caller's memory. Strides and offsets count elements. */
export interface ArrayLayout {
  /** The array's name, where a problem has several inputs or several outputs. */
  readonly name?: string;
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  readonly offset: number;
  /** How an element is stored. 'scalar' is for real data and for members of a prime field. */
  readonly element: 'scalar' | 'interleaved' | 'split';
  /** The caller gave no strides or offset, so the array's length must match exactly. */
  readonly packed: boolean;
}

/** Strides and offsets count elements: one complex value is one element. */
export interface Placement {
  /** One for each axis; may be negative or zero. Default: row-major. */
  readonly inputStrides?: readonly number[];
  readonly inputOffset?: number;
  /** One for each axis; may be negative. Elements that they skip are left as they are. Default: row-major. */
  readonly outputStrides?: readonly number[];
  readonly outputOffset?: number;
}

export const PLACEMENT_KEYS = ['inputStrides', 'inputOffset', 'outputStrides', 'outputOffset'] as const;

export function checkRank(name: string, rank: number): void {
  if (rank > MAX_RANK) throw new FFTError('TOO_LARGE', `${name} has ${rank} axes; the limit is ${MAX_RANK}`);
}

/** Checks a shape's rank and lengths, and returns a copy. Unlike `checkShape`, it sets no limit on the total size. */
export function checkLengths(name: string, value: unknown): number[] {
  if (Array.isArray(value)) checkRank(name, value.length);
  const shape = checkIntegers(name, value, 1);
  if (shape.length === 0) throw invalid(name, 'a list of at least one length', value);
  return shape;
}

/** Refuses an array that spans more than `MAX_ELEMENTS`. `count` includes any gaps that strides leave. */
export function checkElements(name: string, shape: readonly number[], count = product(shape)): void {
  if (count <= MAX_ELEMENTS) return;
  throw new FFTError('TOO_LARGE', `${name} ${show(shape)} spans ${count} elements; the limit is ${MAX_ELEMENTS}`);
}

export function checkShape(name: string, value: unknown): number[] {
  const shape = checkLengths(name, value);
  checkElements(name, shape);
  return shape;
}

export function packedLayout(shape: readonly number[], element: ArrayLayout['element'], name?: string): ArrayLayout {
  checkElements('an array of shape', shape);
  return { name, shape, strides: rowMajorStrides(shape), offset: 0, element, packed: true };
}

/** Checks the strides and offset that a spec gives for one side, and returns that side's layout. */
export function layoutOf(
  side: 'input' | 'output',
  spec: Placement,
  shape: readonly number[],
  element: ArrayLayout['element'],
): ArrayLayout {
  const [stridesName, offsetName] = [`${side}Strides`, `${side}Offset`] as const;
  const given = spec[stridesName];
  const strides = given === undefined ? rowMajorStrides(shape) : checkIntegers(stridesName, given);
  if (strides.length !== shape.length) throw invalid(stridesName, `${shape.length} integers, one for each axis`, given);
  const offset = spec[offsetName] === undefined ? 0 : checkInteger(offsetName, spec[offsetName], 0);
  const layout = { shape, strides, offset, element, packed: given === undefined && spec[offsetName] === undefined };

  const region = regionOf(layout);
  const [least, greatest] = rangeOf(region);
  checkElements(`the ${side} of shape`, shape, Math.max(greatest, greatest - least) + 1);
  if (least < 0) throw invalid(offsetName, `at least ${offset - least} for strides ${show(strides)}`, offset);
  const moving = shape.filter((length) => length > 1).length;
  if (side === 'output' && (region.terms.length < moving || !isInjective(region.terms))) {
    throw invalid(stridesName, `such that each steps past all the smaller ones, for shape ${show(shape)}`, given);
  }
  return layout;
}

/** The strides of a packed array. They count elements, or scalars if `width` gives the scalars in an element. */
export function rowMajorStrides(shape: readonly number[], width = 1): number[] {
  const strides = shape.map(() => width);
  for (let axis = shape.length - 2; axis >= 0; axis--) strides[axis] = strides[axis + 1] * shape[axis + 1];
  return strides;
}

/** An index that ranges over the positions of all the array's elements. */
export function regionOf({ shape, strides, offset }: ArrayLayout): Index {
  return sum(offset, ...shape.map((extent, axis) => along({ name: `axis${axis}`, extent }, strides[axis])));
}

/** The least length, in elements, of an array with this layout. */
export function spanOf(layout: ArrayLayout): number {
  return rangeOf(regionOf(layout))[1] + 1;
}

/** The least number of scalars in an array with this layout, counting both parts of a split array. */
export function scalarsOf(layout: ArrayLayout): number {
  return spanOf(layout) * (layout.element === 'scalar' ? 1 : 2);
}

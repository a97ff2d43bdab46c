import { checkAxes, checkChoice, checkInteger, checkIntegers, checkKeys, invalid, show } from '../checks.js';
import { FFTError } from '../errors.js';
import { along, type Index, isInjective, rangeOf, sum } from '../ir/affine.js';
import { product } from '../math/integers.js';
import type { Arithmetic } from '../math/ring.js';
import type { Kind, PlanSpec } from './spec.js';

/** Positions must fit 32-bit signed integers on every device. */
export const MAX_ELEMENTS = 2 ** 31 - 1;
export const MAX_RANK = 32;

export interface ArrayLayout {
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  readonly offset: number;
  /** 'scalar' is real data, or a prime field's. */
  readonly element: 'scalar' | 'interleaved' | 'split';
  /** The caller gave no strides or offset, so the array's length must match exactly. */
  readonly packed: boolean;
}

/** A transform with every default filled in and every name resolved. Plain data. */
export interface Problem {
  readonly arithmetic: Arithmetic;
  /** A half spectrum has ⌊n/2⌋ + 1 bins along the last of `axes`. */
  readonly form: 'complex' | 'real-to-half' | 'real-to-full' | 'half-to-real';
  /** The transform's root is W^direction. */
  readonly direction: 1 | -1;
  /** The logical shape: that of the real array, where there is one. */
  readonly shape: readonly number[];
  readonly axes: readonly number[];
  readonly scale: number;
  readonly input: ArrayLayout;
  readonly output: ArrayLayout;
}

const KINDS: Record<Kind, Pick<Problem, 'form' | 'direction'>> = {
  fft: { form: 'complex', direction: 1 },
  ifft: { form: 'complex', direction: -1 },
  rfft: { form: 'real-to-half', direction: 1 },
  irfft: { form: 'half-to-real', direction: -1 },
  hfft: { form: 'half-to-real', direction: 1 },
  ihfft: { form: 'real-to-half', direction: -1 },
};

const SPEC_KEYS: readonly (keyof PlanSpec)[] = [
  'kind',
  'shape',
  'axes',
  'precision',
  'norm',
  'order',
  'layout',
  'realInput',
  'inputStrides',
  'inputOffset',
  'outputStrides',
  'outputOffset',
];

/** Checks a caller's spec and makes it canonical. It factors and allocates nothing, whatever the size. */
export function problemOf(spec: PlanSpec): Problem {
  checkKeys('the problem', spec, SPEC_KEYS);
  const kind = checkChoice('kind', spec.kind, Object.keys(KINDS) as Kind[]);
  const { precision = 'f32', norm = 'backward', layout = 'interleaved', order = 'natural', realInput = false } = spec;
  checkChoice('precision', precision, ['f32', 'f64']);
  checkChoice('norm', norm, ['backward', 'ortho', 'forward']);
  checkChoice('layout', layout, ['interleaved', 'split']);
  // Self-sorting passes make the natural order the cheapest one, so both choices plan alike.
  checkChoice('order', order, ['natural', 'any']);
  const shape = checkShape(spec.shape);
  const axes = spec.axes === undefined ? [...shape.keys()] : checkAxes('axes', spec.axes, shape.length);

  const { direction } = KINDS[kind];
  const form = formOf(kind, realInput);
  const halved = form === 'real-to-half' || form === 'half-to-real';
  if (halved && axes.length === 0) throw invalid('axes', `at least one axis for '${kind}'`, axes);
  const spectrum = shape.map((length, axis) => (halved && axis === axes.at(-1) ? (length >> 1) + 1 : length));
  const input =
    form === 'complex' || form === 'half-to-real'
      ? layoutOf('input', spec, spectrum, layout)
      : layoutOf('input', spec, shape, 'scalar');
  const output =
    form === 'half-to-real' ? layoutOf('output', spec, shape, 'scalar') : layoutOf('output', spec, spectrum, layout);

  const points = product(axes.map((axis) => shape[axis]));
  const divides = (norm === 'forward') === (direction === 1);
  const scale = norm === 'ortho' ? Math.sqrt(1 / points) : divides ? 1 / points : 1;
  return { arithmetic: { kind: precision }, form, direction, shape, axes, scale, input, output };
}

function formOf(kind: Kind, realInput: unknown): Problem['form'] {
  const { form } = KINDS[kind];
  if (typeof realInput !== 'boolean') throw invalid('realInput', 'true or false', realInput);
  if (realInput && form !== 'complex') throw invalid('kind', "'fft' or 'ifft' when realInput is set", kind);
  return realInput ? 'real-to-full' : form;
}

function checkShape(value: unknown): number[] {
  if (Array.isArray(value) && value.length > MAX_RANK) {
    throw new FFTError('TOO_LARGE', `shape has ${value.length} axes; the limit is ${MAX_RANK}`);
  }
  const shape = checkIntegers('shape', value, 1);
  if (shape.length === 0) throw invalid('shape', 'a list of at least one length', value);
  checkElements(`shape ${show(shape)}`, product(shape));
  return shape;
}

function checkElements(what: string, count: number): void {
  if (count > MAX_ELEMENTS)
    throw new FFTError('TOO_LARGE', `${what} spans ${count} elements; the limit is ${MAX_ELEMENTS}`);
}

function layoutOf(
  side: 'input' | 'output',
  spec: PlanSpec,
  shape: number[],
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
  checkElements(`the ${side}`, Math.max(greatest, greatest - least) + 1);
  if (least < 0) throw invalid(offsetName, `at least ${offset - least} for strides ${show(strides)}`, offset);
  const moving = shape.filter((length) => length > 1).length;
  if (side === 'output' && (region.terms.length < moving || !isInjective(region.terms))) {
    throw invalid(stridesName, `such that each steps past all the smaller ones, for shape ${show(shape)}`, given);
  }
  return layout;
}

export function rowMajorStrides(shape: readonly number[]): number[] {
  return shape.map((_, axis) => product(shape.slice(axis + 1)));
}

export function regionOf({ shape, strides, offset }: ArrayLayout): Index {
  return sum(offset, ...shape.map((extent, axis) => along({ name: `axis${axis}`, extent }, strides[axis])));
}

/** The least length, in elements, of an array with this layout. */
export function spanOf(layout: ArrayLayout): number {
  return rangeOf(regionOf(layout))[1] + 1;
}

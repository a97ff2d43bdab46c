import type { Element } from '../math/ring.js';
import { type Coroutine, finishSync, inRanges } from '../support/coroutine.js';
import { type Index, rangeOf, sum } from './affine.js';
import type { Expr, Guard, IndexTable, LogicalBuffer, Table, Write } from './nodes.js';

// Constructors for the nodes of `Expr`, whose meanings nodes.ts defines.

/** In a butterfly's writes, the output of its DFT. */
export const RESULT: Expr = { op: 'result' };

export const add = (left: Expr, right: Expr): Expr => ({ op: 'add', left, right });
export const sub = (left: Expr, right: Expr): Expr => ({ op: 'sub', left, right });
export const mul = (left: Expr, right: Expr): Expr => ({ op: 'mul', left, right });
/** The complex value with `left` as its real part and `right` as its imaginary part. */
export const pack = (left: Expr, right: Expr): Expr => ({ op: 'pack', left, right });
export const conj = (operand: Expr): Expr => (operand.op === 'conj' ? operand.operand : { op: 'conj', operand });
export const re = (operand: Expr): Expr => ({ op: 're', operand });
export const im = (operand: Expr): Expr => ({ op: 'im', operand });
/** In a prime field, the remainder of a loaded word that may be above the modulus. */
export const reduced = (operand: Expr): Expr => ({ op: 'reduce', operand });
export const max = (left: Expr, right: Expr): Expr => ({ op: 'max', left, right });
export const sqrt = (operand: Expr): Expr => ({ op: 'sqrt', operand });
export const log = (operand: Expr): Expr => ({ op: 'log', operand });
export const constant = (real: number): Expr => ({ op: 'constant', value: [real, 0] });
export const times = (value: Expr, factor: number): Expr => (factor === 1 ? value : mul(value, constant(factor)));
/** The root of unity W(order)^(a·b), where W(n) = exp(−2πi/n). */
export const root = (order: number, a: Index, b: Index): Expr => ({ op: 'root', order, exponent: [a, b] });
/** A table's value at a position, which is zero outside the table. */
export const entry = (table: Table, index: Index): Expr => ({ op: 'table', table, index });

export function load(buffer: LogicalBuffer, index: Index): Expr {
  return { op: 'load', access: { buffer, index, guards: [] } };
}

export function store(buffer: LogicalBuffer, index: Index, value: Expr): Write {
  return { access: { buffer, index, guards: [] }, value };
}

/** A guard that holds where from ≤ index < to. */
export function within(index: Index, from: number, to: number): Guard {
  return { index: sum(index, -from), limit: to - from };
}

/** A guard that holds where a table is read within its length. */
export function extentOf({ table, index }: { readonly table: Table; readonly index: Index }): Guard {
  return { index, limit: table.length };
}

/** Drops the guards that always hold, and returns the rest. Returns undefined if any guard can never hold. */
export function undecidedGuards(guards: readonly Guard[]): Guard[] | undefined {
  const undecided: Guard[] = [];
  for (const guard of guards) {
    const [least, greatest] = rangeOf(guard.index);
    if (greatest < 0 || least >= guard.limit || guard.limit <= 0) return undefined;
    if (least < 0 || greatest >= guard.limit) undecided.push(guard);
  }
  return undecided;
}

/** Gives a table's values: as a coroutine, unless they take no time to make. */
type Computation<Values> = () => Values | Coroutine<Values>;

/** A table of core's own rules. Planning that may wait computes its values in slices, before a backend asks for them. */
export interface Computed<Values> {
  values(): Values;
  /** The same array as `values()`, which is computed only once. */
  computed(): Coroutine<Values>;
}

function once<Values extends Float64Array | Int32Array>(compute: Computation<Values>): Computed<Values> {
  let values: Values | undefined;
  function* computed(): Coroutine<Values> {
    const work = values ?? compute();
    values = 'next' in work ? yield* work : work;
    return values;
  }
  return { computed, values: () => values ?? finishSync(computed()) };
}

export function complexTable(
  name: string,
  length: number,
  compute: Computation<Float64Array>,
): Table & Computed<Float64Array> {
  return { name, length, components: 2, ...once(compute) };
}

export function realTable(name: string, length: number, compute: Computation<Float64Array>): Table {
  return { name, length, components: 1, ...once(compute) };
}

export function indexTable(
  name: string,
  length: number,
  bound: number,
  compute: Computation<Int32Array>,
): IndexTable & Computed<Int32Array> {
  return { name, length, bound, ...once(compute) };
}

/** Interleaves the elements that a function gives for 0 to length − 1. */
export function* sampled(length: number, elementAt: (position: number) => Element): Coroutine<Float64Array> {
  const values = new Float64Array(2 * length);
  yield* inRanges(length, (first, end) => {
    for (let position = first; position < end; position++) {
      const element = elementAt(position);
      values[2 * position] = element[0];
      values[2 * position + 1] = element[1];
    }
  });
  return values;
}

/** Sets each item of an array, in order, to what a function gives for its position. */
export function* filled<Values extends Float64Array | Int32Array>(
  values: Values,
  valueAt: (position: number) => number,
): Coroutine<Values> {
  yield* inRanges(values.length, (first, end) => {
    for (let position = first; position < end; position++) values[position] = valueAt(position);
  });
  return values;
}

import type { Signal } from './aborts.js';
import { allocating, FFTError } from './errors.js';

const typedArrayTag = Object.getOwnPropertyDescriptor(Object.getPrototypeOf(Int8Array.prototype), Symbol.toStringTag)
  ?.get as (this: unknown) => string | undefined;

/** 'Float32Array' and the like, or undefined. Unlike `instanceof`, it knows arrays from another realm. */
export function typedArrayName(value: unknown): string | undefined {
  return typedArrayTag.call(value);
}

/** True of a typed array whose buffer has been transferred, or has shrunk from under it. Its length reads as zero. */
export function isDetached(value: unknown): boolean {
  // Optimised code in Node 20 can read a detached array's old `length`, but its `byteLength` is always right.
  if (!typedArrayName(value) || (value as Float32Array).byteLength > 0) return false;
  try {
    (value as Float32Array).at(0);
    return false;
  } catch {
    return true;
  }
}

/** A short rendering of any value for an error message. */
export function show(value: unknown, depth = 0): string {
  if (typeof value === 'string') return `'${value.length > 40 ? `${value.slice(0, 40)}…` : value}'`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  const typed = typedArrayName(value);
  if (isDetached(value)) return `a ${typed} whose buffer has been transferred or shrunk`;
  if (typed) return `${typed}(${(value as Float32Array).length})`;
  if (!Array.isArray(value)) return 'an object';
  if (depth > 1) return '[…]';
  const items = Array.from(value.slice(0, 8), (item) => show(item, depth + 1));
  return `[${items.join(', ')}${value.length > 8 ? ', …' : ''}]`;
}

/** Makes the error for a bad argument, which says what was expected and what was received. */
export function invalid(name: string, expected: string, received: unknown): FFTError {
  return new FFTError('INVALID_ARGUMENT', `${name} must be ${expected}; received ${show(received)}`);
}

/** Refuses anything but an object whose keys are all known, so that a misspelt option is never ignored. */
export function checkKeys(name: string, value: unknown, known: readonly string[]): void {
  if (typeof value !== 'object' || value === null || Array.isArray(value) || ArrayBuffer.isView(value)) {
    throw invalid(name, 'an object', value);
  }
  for (const key in value) {
    if (known.includes(key)) continue;
    throw new FFTError('INVALID_ARGUMENT', `unknown key ${show(key)} in ${name}; the keys are ${known.join(', ')}`);
  }
}

export function checkChoice<Choice extends string>(name: string, value: unknown, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw invalid(name, `one of ${choices.map((choice) => show(choice)).join(', ')}`, value);
}

export function checkFlag(name: string, value: unknown, absent = false): boolean {
  if (value === undefined || typeof value === 'boolean') return value ?? absent;
  throw invalid(name, 'true or false', value);
}

export function checkInteger(name: string, value: unknown, least = -Infinity): number {
  if (Number.isInteger(value) && (value as number) >= least) return value as number;
  throw invalid(name, least === -Infinity ? 'an integer' : `an integer of at least ${least}`, value);
}

export function checkIntegers(name: string, value: unknown, least = -Infinity): number[] {
  if (!Array.isArray(value)) throw invalid(name, 'an array of integers', value);
  return Array.from(value, (item, position) => checkInteger(`${name}[${position}]`, item, least));
}

/** A private copy of a flat, non-empty list of finite numbers. */
export function checkNumbers(name: string, value: unknown): Float64Array {
  const list = value as ArrayLike<unknown>;
  if (!(Array.isArray(value) || typedArrayName(value)) || list.length === 0) {
    throw invalid(name, 'an array of at least one number', value);
  }
  const numbers = allocating(() => new Float64Array(list.length));
  for (let position = 0; position < numbers.length; position++) {
    if (!Number.isFinite(list[position])) throw invalid(`${name}[${position}]`, 'a finite number', list[position]);
    numbers[position] = list[position] as number;
  }
  return numbers;
}

export function checkSignal(value: unknown): void {
  if (value === undefined || typeof (value as Signal | null)?.throwIfAborted === 'function') return;
  throw invalid('signal', 'an AbortSignal', value);
}

export function checkCallback(name: string, value: unknown): void {
  if (value !== undefined && typeof value !== 'function') throw invalid(name, 'a function', value);
}

/** Checks an axis, which counts from the back if it is negative, and returns its position from the front. */
export function checkAxis(name: string, value: unknown, rank: number): number {
  const axis = checkInteger(name, value);
  if (axis < -rank || axis >= rank) throw invalid(name, `from ${-rank} to ${rank - 1} for rank ${rank}`, axis);
  return (axis + rank) % rank;
}

export function checkAxes(name: string, value: unknown, rank: number): number[] {
  const axes = checkIntegers(name, value).map((axis, position) => checkAxis(`${name}[${position}]`, axis, rank));
  if (new Set(axes).size < axes.length) throw invalid(name, 'a list of distinct axes', value);
  return axes;
}

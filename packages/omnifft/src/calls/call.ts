import type { PlanSpec } from '@omnifft/core';
import { type Blocks, type ChirpSum, checkCallback, checkSignal, type Problem } from '@omnifft/core/internal';
import { sameItems } from '../arrays/same-items.js';
import type { NDArray, Source } from '../arrays/types.js';
import type { Controls } from './options.js';

/** Says which plan a call needs, and is what the cache compares. It shares no array with the caller. */
export interface CacheKey<Spec extends PlanSpec = PlanSpec> {
  /** Its fields are plain values, or lists of them. Specs of one kind have the same fields. */
  readonly spec: Spec;
  /** Like the spec, these are checked only when a plan is made, since a key that is found in the cache has passed. */
  readonly controls: { readonly backend?: unknown; readonly memoryLimit?: number };
}

/** What a plan is made from: a function's call, or one of its blocks. */
export interface PlannableCall<Spec extends PlanSpec = PlanSpec> extends CacheKey<Spec> {
  /** Checks the spec. It is from the function's family in core. */
  problemOf(spec: Spec): Problem;
  /** Says how the problem can run a block of rows or frames at a time. It is from the same family. */
  blocksOf?(spec: Spec, problem: Problem, problemOf: (spec: Spec) => Problem): Blocks | undefined;
  /** Restates the problem as a sum for each line, if it is one. It is from the same family. */
  sumOf?(problem: Problem): ChirpSum | undefined;
  /** The problem is likely to come again, so it is worth compiling at once. */
  readonly recurs?: boolean;
  /** Its plan will run many times in each call of a function. */
  readonly isBlock?: boolean;
}

/** A function's arguments, read. Each function in `functions/` returns one, and an entry runs it. */
export interface Call<Spec extends PlanSpec = PlanSpec> extends PlannableCall<Spec> {
  /** The caller's own options, to be read before the function returns. */
  readonly controls: Controls;
  /** One for each of the problem's inputs, to whose shape it is cut or padded. */
  readonly sources: readonly Source[];
  /** For a function whose result is not just its plan's output. */
  readonly present?: (output: NDArray) => NDArray;
}

/** Equal keys have equal sizes. Most others do not, and a size is much quicker to compare. */
export function sizeOf({ spec: { shape } }: CacheKey): number {
  return shape ? shape[0] + shape[shape.length - 1] || 0 : 0;
}

export function sameKey(a: CacheKey, b: CacheKey): boolean {
  if (a.spec.kind !== b.spec.kind || a.controls.memoryLimit !== b.controls.memoryLimit) return false;
  const { backend = 'auto' } = a.controls;
  const { backend: other = 'auto' } = b.controls;
  if (!sameValue(backend, other)) return false;
  for (const key in a.spec) if (!sameValue(a.spec[key as keyof PlanSpec], b.spec[key as keyof PlanSpec])) return false;
  return true;
}

function sameValue(a: unknown, b: unknown): boolean {
  return a === b || (isList(a) && isList(b) && sameItems(a, b));
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || value instanceof Float64Array;
}

/** Checks the options that are no part of the cache's key, and fails if the call is aborted already. */
export function checkRunControls({ signal, onProgress }: Controls): void {
  checkSignal(signal);
  checkCallback('onProgress', onProgress);
  signal?.throwIfAborted();
}

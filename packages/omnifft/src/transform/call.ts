import type { PlanSpec, Precision } from '@omnifft/core';
import { checkCallback, checkSignal, type Problem } from '@omnifft/core/internal';
import { sameItems } from '../array/same-items.js';
import type { NDArray, Source } from '../array/types.js';
import type { Controls } from './options.js';

/** The plan that a call needs, with every default filled in. It shares no array with the caller. */
export interface Request<Spec extends PlanSpec = PlanSpec> {
  /** Its fields are plain values, or lists of them. Specs of one kind have the same fields. */
  readonly spec: Spec;
  /** Checked, like the spec, only when a plan is made: a request that finds one in the cache has passed before. */
  readonly controls: { readonly backend?: unknown; readonly memoryLimit?: number };
}

/** A function's arguments, read. */
export interface Call<Spec extends PlanSpec = PlanSpec> extends Request<Spec> {
  /** The caller's own options, to be read before the function returns. */
  readonly controls: Controls;
  problemOf(spec: Spec): Problem;
  /** One for each of the problem's inputs, to whose shape it is cut or padded. */
  readonly sources: readonly Source[];
  /** For a function whose result is not just its plan's output. */
  readonly present?: (output: NDArray) => NDArray;
}

export const NO_OPTIONS = {};
export const CONTROL_KEYS = ['backend', 'memoryLimit', 'signal', 'onProgress'] as const;

/** f32 only where all the data is. */
export function precisionOf(given: Precision | undefined, source: Source, other: Source = source): Precision {
  if (given !== undefined) return given;
  return source.storage === 'Float32Array' && other.storage === 'Float32Array' ? 'f32' : 'f64';
}

export function sameRequest(a: Request, b: Request): boolean {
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

/** Checks what a cached plan has not seen before, and fails if the call is aborted already. */
export function checkRunControls({ signal, onProgress }: Controls): void {
  checkSignal(signal);
  checkCallback('onProgress', onProgress);
  signal?.throwIfAborted();
}

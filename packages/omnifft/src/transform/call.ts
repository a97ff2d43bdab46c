import type { PlanSpec, Precision } from '@omnifft/core';
import { checkCallback, checkPrecision, checkSignal, type Problem } from '@omnifft/core/internal';
import type { NDArray, Source } from '../array/types.js';
import type { Controls } from './options.js';

/** The plan that a call needs, with every default filled in. It shares no array with the caller. */
export interface Request<Spec extends PlanSpec = PlanSpec> {
  /** Its fields are plain values, or lists of them. Specs of one kind have the same fields. */
  readonly spec: Spec;
  /** Checked, like the spec, only when a plan is made: a request that finds one in the cache has passed before. */
  readonly controls: Pick<Controls, 'backend' | 'memoryLimit'>;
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
  if (given !== undefined) return checkPrecision(given);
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
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  const [first, second] = [a as ArrayLike<unknown>, b as ArrayLike<unknown>];
  if (first.length === undefined || first.length !== second.length) return false;
  for (let position = 0; position < first.length; position++) if (first[position] !== second[position]) return false;
  return true;
}

/** Checks what a cached plan has not seen before, and fails if the call is aborted already. */
export function checkRunControls({ signal, onProgress }: Controls): void {
  checkSignal(signal);
  checkCallback('onProgress', onProgress);
  signal?.throwIfAborted();
}

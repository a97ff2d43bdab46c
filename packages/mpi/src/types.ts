import type { Norm } from '@omnifft/core';
import type { PlanOptions } from 'omnifft';
import type { Precision, Values } from './values.js';

/** The part of a distributed array that one rank holds. Everything counts elements: a complex value is one. */
export interface Box {
  /** The whole array. */
  readonly globalShape: readonly number[];
  /** The global index of the box's first element. */
  readonly start: readonly number[];
  /** Has a zero if the rank holds nothing. */
  readonly shape: readonly number[];
  /** Global index `i` is at position Σ (i[axis] − start[axis]) · strides[axis] of the rank's array. */
  readonly strides: readonly number[];
}

/** How many ranks share the first axis, and the second. */
export type Grid = readonly [number, number];
export type Exchange = 'collective' | 'ring' | 'two-step';

/** What one rank can do while all are busy. */
export interface Machine {
  /** Seconds for each message. */
  readonly latency: number;
  /** Bytes each second. */
  readonly bandwidth: number;
  /** Operations each second, where a complex transform of N points is 5·N·log₂N. */
  readonly flops: number;
}

/** What to transform, over all its axes. Every rank must give the same. */
export interface DistributedSpec {
  readonly kind: 'fft' | 'ifft' | 'rfft' | 'irfft';
  /** The whole array; for `rfft` and `irfft`, the real one. */
  readonly shape: readonly number[];
  /** Default: 'f32'. */
  readonly precision?: Precision;
  /** Default: 'backward'. */
  readonly norm?: Norm;
  /** 'transposed' saves an exchange by leaving the spectrum where it was computed, as the inverse then takes it. */
  readonly order?: 'natural' | 'transposed';
}

/** How to share the work. Every rank must give the same. */
export interface SharedOptions {
  /** Default: 'auto', the cost model's choice. */
  readonly decomposition?: 'auto' | 'slab' | 'pencil';
  /** In place of `decomposition`. */
  readonly grid?: Grid;
  /** Default: 'auto', which follows `effort`. */
  readonly exchange?: 'auto' | Exchange;
  /** 'measure' chooses the exchange by timing each, and tunes the local plans. Default: 'estimate'. */
  readonly effort?: 'estimate' | 'measure';
  /** Figures for the cost model. */
  readonly machine?: Partial<Machine>;
  /** About how many bytes each run of a local plan transforms. */
  readonly sliceBytes?: number;
  /** The most bytes that a rank sends in one round of an exchange, unless a single plane is more. */
  readonly messageLimit?: number;
}

/** For the plans of one rank, which may differ from the others'. `threads` defaults to `world.cores`. */
export type LocalOptions = Pick<
  PlanOptions,
  'backend' | 'strategy' | 'threads' | 'memoryLimit' | 'device' | 'timeLimit' | 'onFallback'
>;

export interface RunOptions {
  /** Aborting it on any rank rejects the work on all. */
  readonly signal?: PlanOptions['signal'];
  /** Called as this rank's share advances. */
  readonly onProgress?: PlanOptions['onProgress'];
}

export interface DistributedOptions extends SharedOptions, LocalOptions, RunOptions {}

/** One rank's part in a distributed transform. */
export interface DistributedPlan<Data extends Values = Values> extends Disposable {
  readonly inputBox: Box;
  readonly outputBox: Box;
  /** In scalars: two for each complex value. */
  readonly inputLength: number;
  readonly outputLength: number;
  readonly grid: Grid;
  readonly exchange: Exchange;
  /** Every rank must call it. If it fails on one, it rejects on all. The output is a new array if you pass none. */
  run(input: Data, output?: Data, options?: RunOptions): Promise<Data>;
  /** The grid, why this exchange, and each step on this rank. */
  explain(): string;
  /** Frees the plan once earlier runs have ended. It waits for no other rank, and is safe to repeat. */
  dispose(): void;
}

export type DataOf<Spec extends DistributedSpec> = 'precision' extends keyof Spec
  ? Spec['precision'] extends 'f64'
    ? Float64Array
    : Spec['precision'] extends 'f32' | undefined
      ? Float32Array
      : Values
  : Float32Array;

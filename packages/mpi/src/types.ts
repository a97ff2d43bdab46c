import type { Norm } from '@omnifft/core';
import type { PlanOptions } from 'omnifft';
import type { Precision, Values } from './values.js';

/** The part of a distributed array that one rank holds. Everything counts elements: a complex value is one. */
export interface Box {
  /** The shape of the whole array, over all ranks. */
  readonly globalShape: readonly number[];
  /** The global index of the box's first element. */
  readonly start: readonly number[];
  /** The box's length along each axis. One of the lengths is zero if the rank holds nothing. */
  readonly shape: readonly number[];
  /** Global index `i` is at position Σ (i[axis] − start[axis]) · strides[axis] of the rank's array. */
  readonly strides: readonly number[];
}

/** The process grid: how many ranks divide the first axis, and how many divide the second. */
export type Grid = readonly [number, number];
/** The algorithm by which the ranks redistribute the array between local transforms. */
export type Exchange = 'collective' | 'ring' | 'two-step';

/** The cost model's figures for one rank, while all the other ranks are busy too. */
export interface Machine {
  /** Seconds for each message. */
  readonly latency: number;
  /** Bytes each second. */
  readonly bandwidth: number;
  /** Operations each second, where a complex transform of N points is 5·N·log₂N. */
  readonly flops: number;
}

/** What to transform, over all its axes. Every rank must give the same spec. */
export interface DistributedSpec {
  readonly kind: 'fft' | 'ifft' | 'rfft' | 'irfft';
  /** The shape of the whole array. For `rfft` and `irfft`, that is the real array. */
  readonly shape: readonly number[];
  /** Default: 'f32'. */
  readonly precision?: Precision;
  /** Default: 'backward'. */
  readonly norm?: Norm;
  /**
   * The spectrum's layout. 'transposed' saves an exchange by leaving the spectrum on the ranks that computed it, and an
   * inverse plan with the same order accepts that layout. Default: 'natural'.
   */
  readonly order?: 'natural' | 'transposed';
}

/** How to share the work. Every rank must give the same values. */
export interface SharedOptions {
  /** Default: 'auto', the cost model's choice. */
  readonly decomposition?: 'auto' | 'slab' | 'pencil';
  /** A specific process grid. It cannot be combined with `decomposition`. */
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

/** Options for one rank's local plans, which may differ between ranks. `threads` defaults to `world.cores`. */
export type LocalOptions = Pick<
  PlanOptions,
  'backend' | 'strategy' | 'threads' | 'memoryLimit' | 'device' | 'timeLimit' | 'verify' | 'onFallback'
>;

export interface RunOptions {
  /** Aborting the signal on any rank makes the call reject on every rank. */
  readonly signal?: PlanOptions['signal'];
  /** Called as this rank's share advances. */
  readonly onProgress?: PlanOptions['onProgress'];
}

export interface DistributedOptions extends SharedOptions, LocalOptions, RunOptions {}

/** One rank's part in a distributed transform. */
export interface DistributedPlan<Data extends Values = Values> extends Disposable {
  readonly inputBox: Box;
  readonly outputBox: Box;
  /** The length of this rank's input array, in scalars: two for each complex value. */
  readonly inputLength: number;
  readonly outputLength: number;
  readonly grid: Grid;
  readonly exchange: Exchange;
  /**
   * Transforms the distributed array. Every rank must call it, and if it fails on one rank it rejects on all of them.
   * The output is a new array if you pass none.
   */
  run(input: Data, output?: Data, options?: RunOptions): Promise<Data>;
  /** Describes the grid, why the exchange was chosen, and each step that this rank takes. */
  explain(): string;
  /** Frees the plan once earlier runs have ended. It waits for no other rank, and is safe to repeat. */
  dispose(): void;
}

/** The typed array that a spec's precision calls for. */
export type DataOf<Spec extends DistributedSpec> = 'precision' extends keyof Spec
  ? Spec['precision'] extends 'f64'
    ? Float64Array
    : Spec['precision'] extends 'f32' | undefined
      ? Float32Array
      : Values
  : Float32Array;

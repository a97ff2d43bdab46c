/// <reference lib="esnext.disposable" preserve="true" />

import type { Strategy } from '../contract/backend.js';
import type { HostArray } from '../math/ring.js';
import type { Signal } from '../support/aborts.js';
import type { Progress } from '../support/progress.js';
import type { InputParts, OutputParts } from '../transforms/index.js';
import type { PlanSpec } from './kinds.js';

export interface PlanOptions {
  /** 'estimate' chooses by a cost model, and 'measure' by timing candidates. Both use wisdom. Default: 'estimate'. */
  readonly effort?: 'estimate' | 'measure';
  /** The milliseconds that 'measure' may take. Default: 3000, or as long as it takes to time each backend once. */
  readonly timeLimit?: number;
  /** Where the data will be: true for the plan's own `buffers()`, or another plan's buffer. Default: host arrays. */
  readonly resident?: boolean | ResidentBuffer;
  /** Forces a dataflow. Default: the cheapest by the backend's costs. */
  readonly strategy?: Strategy;
  /**
   * Runs the compiled plan once on data of its own, and compares the result with an independent one. A plan that fails
   * is `UNSUPPORTED`, or under 'auto' goes to the next backend. Default: false.
   */
  readonly verify?: boolean;
  /** The most threads that the plan may use. */
  readonly threads?: number;
  /** The most bytes that the plan may hold on the device. */
  readonly memoryLimit?: number;
  /** The caller's `GPUDevice`. */
  readonly device?: unknown;
  /** Once it is aborted, planning and `run` fail with its reason. */
  readonly signal?: Signal;
  /** Called between the steps of long work. If it throws, the work fails with that error. */
  readonly onProgress?: (progress: Progress) => void;
}

export interface RunOptions {
  /** For this run, in place of the plan's. The output of an aborted run is unspecified. */
  readonly signal?: Signal;
  /** For this run, in place of the plan's. Only a run in chunks has progress to report. */
  readonly onProgress?: (progress: Progress) => void;
}

/**
 * A `GPUTexture` or a view, a view with its format, a `GPUBuffer`, or a range of one in bytes. With no `size`, the range
 * runs to the end of the buffer.
 */
type DeviceMemory =
  | { readonly label: string }
  | { readonly view: { readonly label: string }; readonly format: string }
  | { readonly size: number }
  | { readonly buffer: { readonly size: number }; readonly offset?: number; readonly size?: number };

/** An array that lives on the backend, owned by the plan that made it and valid until that plan is disposed. */
export interface ResidentBuffer<Data extends HostArray = HostArray> {
  /** The number of scalars, which is two for each complex value. */
  readonly length: number;
  /** The live memory, on backends that share it with the host. Others throw `UNSUPPORTED`. */
  readonly view: Data;
  /** Copies in an array of exactly this type and length. A synchronous backend is done when it returns. */
  write(source: Data): void | Promise<void>;
  /** A copy of the contents. A synchronous backend returns it directly. */
  read(): Data | Promise<Data>;
}

type DataOf<Spec extends PlanSpec> = Spec extends { modulus: number | bigint }
  ? Uint32Array
  : 'precision' extends keyof Spec
    ? Spec['precision'] extends 'f64' | 'f32x2'
      ? Float64Array
      : Spec['precision'] extends 'f32' | 'f16' | 'f16x2' | undefined
        ? Float32Array
        : Float32Array | Float64Array
    : Float32Array;

type OrSingle<Parts, Part> = [Parts] extends [never] ? Part : Parts;
type Input<Spec, Part> = Spec extends unknown ? OrSingle<InputParts<Spec, Part>, Part> : never;
type Output<Spec, Part> = Spec extends unknown ? OrSingle<OutputParts<Spec, Part>, Part> : never;
type Operand<Spec extends PlanSpec> = DataOf<Spec> | ResidentBuffer<DataOf<Spec>>;

/** A transform prepared for one problem on one backend. Passing one array as input and output runs in place. */
export interface Plan<Spec extends PlanSpec = PlanSpec> extends Disposable {
  /** The backend's name. */
  readonly backend: string;
  run(input: Input<Spec, Operand<Spec>>, output?: undefined, options?: RunOptions): Promise<Output<Spec, DataOf<Spec>>>;
  run<Result extends Output<Spec, Operand<Spec>>>(
    input: Input<Spec, Operand<Spec>>,
    output: Result,
    options?: RunOptions,
  ): Promise<Result>;
  /** For synchronous backends. Allocates nothing when given an output. */
  runSync(input: Input<Spec, Operand<Spec>>): Output<Spec, DataOf<Spec>>;
  runSync<Result extends Output<Spec, Operand<Spec>>>(input: Input<Spec, Operand<Spec>>, output: Result): Result;
  /** For `webgpu`: records the transform into a `GPUCommandEncoder`. It submits and awaits nothing. */
  encode(
    encoder: object,
    input: Input<Spec, DeviceMemory | ResidentBuffer>,
    output: Output<Spec, DeviceMemory | ResidentBuffer>,
  ): void;
  /** The plan's resident input and output: the same pair at every call. Any plan of this backend accepts them. */
  buffers(): {
    readonly input: Input<Spec, ResidentBuffer<DataOf<Spec>>>;
    readonly output: Output<Spec, ResidentBuffer<DataOf<Spec>>>;
  };
  /** Says why this backend was chosen, and lists the plan's recipes, stages, passes over memory and bytes. */
  explain(): string;
  /** Frees the plan and its resident buffers. Safe to repeat. */
  dispose(): void;
}

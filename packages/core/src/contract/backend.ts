import type { PlanIR, RealOperation } from '../ir/nodes.js';
import type { Arithmetic, HostArray } from '../math/ring.js';
import type { Signal } from '../support/aborts.js';
import type { Progress } from '../support/progress.js';
import type { Target } from './target.js';

export const STRATEGIES = [
  'stockham',
  'fused',
  'six-step',
  'in-place',
  'constant-geometry',
  'matrix',
  'multi-axis',
] as const;
export type Strategy = (typeof STRATEGIES)[number];

/** What a backend can do, known without opening a device. The conformance suite runs what is declared here. */
export interface Capabilities {
  /** The arithmetics that it computes in. 'modular' stands for the prime fields of `ntt` and `polymul`. */
  readonly precisions: readonly Arithmetic['kind'][];
  readonly strategies: readonly Strategy[];
  /** The optional operations of the IR that it lowers. A transform that needs any other is refused. Default: none. */
  readonly operations?: readonly RealOperation[];
  /**
   * True if `compile`, `run` and the methods of its buffers return no promises, and `open` returns none once it has
   * succeeded. Such a backend's buffers must have a `view`.
   */
  readonly synchronous: boolean;
  /** True for an asynchronous backend whose buffers nevertheless have a `view`. */
  readonly hasViews?: boolean;
  /** The size of the largest input or output array that it takes. The two parts of a split array count together. */
  readonly maxArrayBytes: number;
  /** True if it can run on the `device` that a caller gives in a plan's options. */
  readonly takesDevice?: boolean;
  /**
   * The bytes of input and output together at which a run is worth its fixed cost. If this is stated, a function runs
   * any number of rows or frames through one program of about that size, so a new number of them compiles nothing.
   */
  readonly blockBytes?: number;
}

/** What 'auto' weighs, in seconds and bytes. Only ratios among backends matter, so rough figures will do. */
export interface Costs {
  /** The seconds still to be spent before a first plan can run: on loading code, opening a device or starting workers. */
  readonly startup?: number;
  /** The seconds that it takes to make each plan. */
  readonly compile?: number;
  /** The seconds that each run takes, whatever its size. */
  readonly dispatch?: number;
  /** Operations a second, counting 5·N·log₂N for a complex transform. `wasm` has 45e9 in f32. */
  readonly flops?: number;
  /** Bytes a second of the device's memory, for arrays beyond its caches. */
  readonly bandwidth?: number;
  /** Bytes a second to and from host arrays. Infinity if it runs on them where they are. */
  readonly transfer?: number;
  /** True if the device is a CPU imitating a GPU. 'auto' then chooses it only where no other backend can serve. */
  readonly emulated?: boolean;
  /**
   * The first build of a plan is slow, as with a C compiler, and `compile` is the time to load a build from a cache.
   * Unless it is measuring, 'auto' then sets `Settings.cachedOnly`.
   */
  readonly cachesBuilds?: boolean;
}

export interface Backend {
  readonly name: string;
  readonly capabilities: Capabilities;
  /**
   * The costs of a good device of this kind. It is called before the backend is opened, so it must be quick and load
   * nothing. A cost that is left out is taken to be that of `js`.
   */
  costs?(arithmetic: Arithmetic, settings: Settings): Costs;
  /** Fails with `BACKEND_UNAVAILABLE` and the reason if the backend cannot run here. Called for every plan. */
  open(callersDevice?: unknown): Device | Promise<Device>;
}

/** The caller's options that bear on a program. */
export interface Settings {
  /** Infinity if the caller set none. */
  readonly memoryLimit: number;
  readonly threads?: number;
  readonly strategy?: Strategy;
  /** One of the device's `workgroupSizes`, where tuning has chosen it. */
  readonly workgroupSize?: number;
  /** For a backend that `cachesBuilds`: compiling must fail with `UNSUPPORTED` unless the build is in its cache. */
  readonly cachedOnly?: boolean;
}

export interface Device {
  /** Such as 'WebAssembly SIMD128'. It is shown to people, and wisdom applies only to a device of the same description. */
  readonly description: string;
  /** The values of `Settings.threads` that tuning should try. */
  readonly threadCounts?: readonly number[];
  /** The values of `Settings.workgroupSize` that tuning should try. */
  readonly workgroupSizes?: readonly number[];
  /** Corrects the backend's costs, now that the device is known. `startup` is zero unless it is stated here. */
  costs?(arithmetic: Arithmetic, settings: Settings): Costs;
  /** The limits and costs that the planner works to. */
  target(arithmetic: Arithmetic, settings: Settings): Target;
  /**
   * Fails with `TOO_LARGE`, before allocating, if the program would hold more than `memoryLimit` bytes. A compilation
   * that takes long may stop for `signal`, and then rejects with its reason.
   */
  compile(plan: PlanIR, settings: Settings, signal?: Signal): Program | Promise<Program>;
  /** Planning with `await` calls this in place of `compile`, so that a synchronous backend need not block meanwhile. */
  compileAsync?(plan: PlanIR, settings: Settings, signal?: Signal): Promise<Program>;
}

/** A backend together with the device that it has opened. */
export interface OpenBackend {
  readonly backend: Backend;
  readonly device: Device;
}

/**
 * A plan IR made runnable. Its ports are the plan's inputs and then its outputs.
 * Core has checked every operand's type, length and liveness before `run` sees it.
 */
export interface Program {
  /**
   * Takes one operand for each port, at least as long as the port's buffer. An input may share memory with an
   * output, and is then read as it was before the run. A synchronous backend must not keep the list, which is reused.
   * An asynchronous one that stops for `signal` rejects with its reason. Runs may overlap, and so may `dispose`.
   */
  run(operands: readonly (HostArray | DeviceArray)[], signal?: Signal): void | Promise<void>;
  /**
   * What a plan's `run` and the asynchronous functions prefer, so that a synchronous backend can take long work off the
   * caller's thread or do it in slices. A program whose runs are short should leave it out. `inputStays`
   * says that nobody will change the host inputs before the run is over, so they need not be read before it returns.
   */
  runAsync?(
    operands: readonly (HostArray | DeviceArray)[],
    signal?: Signal,
    onProgress?: (progress: Progress) => void,
    inputStays?: boolean,
  ): void | Promise<void>;
  /** Records the program into the caller's command list, on the caller's device memory, and checks both. */
  encode?(encoder: unknown, operands: readonly unknown[]): void;
  /** The zeroed resident array of a port. Called at most once for each; it lives until `dispose`. */
  resident(port: number): DeviceArray;
  /** The schedule, for `explain()`. */
  describe(): string;
  dispose(): void;
}

/** Memory on a device. Any program of the same backend accepts it as an operand. */
export interface DeviceArray {
  /** The memory itself, where the host can address it. */
  readonly view?: HostArray;
  write(source: HostArray): void | Promise<void>;
  /** Gives a copy of the contents. */
  read(): HostArray | Promise<HostArray>;
}

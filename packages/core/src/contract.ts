import type { PlanIR } from './ir/nodes.js';
import type { Arithmetic } from './math/ring.js';
import type { Target } from './planner/target.js';

export type HostArray = Float32Array | Float64Array | Uint32Array;
export type Strategy = 'stockham' | 'fused' | 'six-step' | 'matrix';

/** What a backend can do, known without opening a device. The conformance suite runs what is declared here. */
export interface Capabilities {
  /** 'modular' is the prime fields of `ntt`. */
  readonly precisions: readonly Arithmetic['kind'][];
  readonly strategies: readonly Strategy[];
  /** `compile`, `run` and buffers return no promises, nor does `open` once it has succeeded. Buffers have a `view`. */
  readonly synchronous: boolean;
  /** The largest input or output array; the two parts of a split one count together. */
  readonly maxArrayBytes: number;
  /** It can run on the `device` that a caller gives in a plan's options. */
  readonly takesDevice?: boolean;
}

export interface Backend {
  readonly name: string;
  readonly capabilities: Capabilities;
  /** Fails with `BACKEND_UNAVAILABLE` and the reason if the backend cannot run here. Called for every plan. */
  open(callersDevice?: unknown): Device | Promise<Device>;
}

/** The part of `AbortSignal` that omnifft uses, since core assumes no platform. */
export interface Signal {
  readonly aborted: boolean;
  readonly reason: unknown;
  throwIfAborted(): void;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

/** The caller's options that bear on a program. */
export interface Settings {
  /** Infinity if the caller set none. */
  readonly memoryLimit: number;
  readonly threads?: number;
  readonly strategy?: Strategy;
}

export interface Device {
  /** For people: 'WebAssembly SIMD128'. */
  readonly description: string;
  /** The limits and costs that the planner works to. */
  target(arithmetic: Arithmetic, settings: Settings): Target;
  /** Fails with `TOO_LARGE`, before allocating, if the program would hold more than `memoryLimit` bytes. */
  compile(plan: PlanIR, settings: Settings): Program | Promise<Program>;
  /** What planning with `await` prefers, so that a synchronous backend need not block while it compiles. */
  compileAsync?(plan: PlanIR, settings: Settings): Promise<Program>;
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
  /** What a plan's `run` prefers, so that a synchronous backend can take long work off the caller's thread. */
  runAsync?(operands: readonly (HostArray | DeviceArray)[], signal?: Signal): void | Promise<void>;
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
  /** A copy. */
  read(): HostArray | Promise<HostArray>;
}

import type { PlanIR } from './ir/nodes.js';
import type { Target } from './planner/target.js';
import type { Precision } from './problem/spec.js';

export type HostArray = Float32Array | Float64Array;
export type Strategy = 'stockham' | 'fused' | 'six-step';

/** What a backend can do, known without opening a device. The conformance suite runs what is declared here. */
export interface Capabilities {
  readonly precisions: readonly Precision[];
  readonly strategies: readonly Strategy[];
  /** No method returns a promise, and buffers have a live `view`. */
  readonly synchronous: boolean;
  /** The largest input or output array; the two parts of a split one count together. */
  readonly maxArrayBytes: number;
}

export interface Backend {
  readonly name: string;
  readonly capabilities: Capabilities;
  /** Fails with `BACKEND_UNAVAILABLE` and the reason if the backend cannot run here. Called for every plan. */
  open(): Device | Promise<Device>;
}

export interface Device {
  /** For people: 'WebAssembly SIMD128'. */
  readonly description: string;
  /** The limits and costs that the planner works to. */
  target(precision: Precision): Target;
  /** Fails with `TOO_LARGE`, before allocating, if the program would hold more than `memoryLimit` bytes. */
  compile(plan: PlanIR, memoryLimit: number): Program | Promise<Program>;
}

/**
 * A plan IR made runnable. Its ports are the plan's inputs and then its outputs.
 * Core has checked every operand's type, length and liveness before `run` sees it.
 */
export interface Program {
  /**
   * Takes one operand for each port, at least as long as the port's buffer. An input may share memory with an
   * output, and is then read as it was before the run. A synchronous backend must not keep the list, which is reused.
   */
  run(operands: readonly (HostArray | DeviceArray)[]): void | Promise<void>;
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

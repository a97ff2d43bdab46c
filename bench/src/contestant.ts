import type { Kind, Precision, Samples, Workload } from './workload.js';

/** One library, or one backend of omnifft, loaded and ready to be timed. */
export interface Contestant {
  readonly version: string;
  /** Printed with the results: the device, the instruction set, and whatever else bears on the contestant's times. */
  readonly description: string;
  /** A wider limit on the error, for a peer that is known to be imprecise and would otherwise never be timed. */
  readonly tolerance?: number;
  /** The kinds of transform that the contestant supports besides `fft` and `rfft`. */
  readonly kinds?: readonly Kind[];
  /** The precisions that the contestant is asked for. Default: 'f32', 'f64' and 'modular'. */
  readonly precisions?: readonly Precision[];
  /**
   * Names the contestant's configurations, if the best depends on the workload. All are timed, and the fastest counts.
   */
  variants?(workload: Workload): readonly string[] | undefined;
  /** Makes the plan and its buffers. Throws `Unsupported` for a workload that it cannot do. */
  plan(workload: Workload, variant?: string): PreparedTransform | Promise<PreparedTransform>;
  close?(): void | Promise<void>;
}

/**
 * A contestant's plan and buffers for one workload. It runs out of place, so that repeated runs see the same input and
 * the data can neither overflow nor decay.
 */
export interface PreparedTransform {
  /** The backend that 'auto' chose. */
  readonly backend?: string;
  /** The bytes of the plan's tables and scratch, if the contestant reports them. */
  workingBytes?(): number | undefined;
  write(input: Samples): void | Promise<void>;
  readonly time: Timer;
  /** Timers for other spans than a whole run. They are sampled in the same rounds as `time`. */
  readonly spans?: Partial<Record<Span, Timer>>;
  /** The last run's spectrum, in the workload's layout. */
  read(): ArrayLike<number> | Promise<ArrayLike<number>>;
  dispose?(): void | Promise<void>;
}

/**
 * What a timer covers, other than an ordinary run. 'kernel' is the kernels alone, by the device's clock. 'transfers' is
 * a run from and to host arrays. 'copy' is a kernel that only copies the same data, by the device's clock, and
 * 'awaitedCopy' is a copy as its caller waits for it. 'dispatch' is a run with almost no work.
 */
export type Span = 'kernel' | 'transfers' | 'copy' | 'awaitedCopy' | 'dispatch';

/** Runs the transform `repetitions` times and gives the seconds that they took together. */
export type Timer = (repetitions: number) => number | Promise<number>;

/** Names a contestant, and loads it on demand. Loading fails if its library or device is missing. */
export interface ContestantLoader {
  readonly name: string;
  /** True for a part of omnifft, and false for a peer, which is another library that omnifft is compared with. */
  readonly ours: boolean;
  /** The contestant runs on a GPU or a tensor library, and by default takes part only in the suites made for those. */
  readonly isDevice?: boolean;
  /** How to install the contestant. Shown if it fails to load. */
  readonly remedy?: string;
  load(): Promise<Contestant>;
}

/** Thrown by a contestant that cannot do a workload. It is reported, but is not a failure. */
export class Unsupported extends Error {}

export function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).split('\n')[0];
}

/**
 * Makes a timer from a loop that runs the transform. Each contestant writes its own loop, because the call site in a
 * shared loop would be megamorphic, and so cost a visible share of a small transform.
 */
export function timeLoop(loop: (repetitions: number) => void | Promise<void>): Timer {
  return (repetitions) => {
    const start = performance.now();
    const elapsed = (): number => (performance.now() - start) / 1000;
    return loop(repetitions)?.then(elapsed) ?? elapsed();
  };
}

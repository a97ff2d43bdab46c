import type { Kind, Precision, Samples, Workload } from './workload.js';

/** One library, or one backend of omnifft, loaded and ready to compete. */
export interface Contestant {
  readonly version: string;
  /** For people: the device, the instruction set, and whatever else bears on its times. */
  readonly description: string;
  /** A wider limit on the error, for a peer that is known to be imprecise and would otherwise never be timed. */
  readonly tolerance?: number;
  /** What it does besides `fft` and `rfft`. */
  readonly kinds?: readonly Kind[];
  /** The only ones that it is asked for. Default: all but those that only GPUs have. */
  readonly precisions?: readonly Precision[];
  /** Ways to set it up, when the best one depends on the workload. All are timed, and the fastest counts. */
  variants?(workload: Workload): readonly string[] | undefined;
  /** Makes the plan and its buffers. Throws `Unsupported` for a workload that it cannot do. */
  plan(workload: Workload, variant?: string): PreparedTransform | Promise<PreparedTransform>;
  close?(): void | Promise<void>;
}

/** A contestant's plan for one workload. It runs out of place, so that the data can neither overflow nor decay. */
export interface PreparedTransform {
  /** What 'auto' chose. */
  readonly backend?: string;
  /** The plan's tables and scratch, where it tells. */
  workingBytes?(): number | undefined;
  write(input: Samples): void | Promise<void>;
  readonly time: Timer;
  /** Other spans of a device's time, taken in the same alternation. */
  readonly spans?: Partial<Record<Span, Timer>>;
  /** The last run's spectrum, in the workload's layout. */
  read(): ArrayLike<number> | Promise<ArrayLike<number>>;
  dispose?(): void | Promise<void>;
}

/**
 * The kernels alone; a run from and to host arrays; a plain copy of the same data by a kernel; such a copy as its caller
 * waits for it; and a run with next to no work.
 */
export type Span = 'kernel' | 'transfers' | 'copy' | 'awaitedCopy' | 'dispatch';

/** Runs the transform `repetitions` times and gives the seconds that they took together. */
export type Timer = (repetitions: number) => number | Promise<number>;

/** A contestant before it is loaded. */
export interface ContestantLoader {
  readonly name: string;
  /** Part of omnifft, as opposed to a peer. */
  readonly ours: boolean;
  /** It runs on a GPU or a tensor library, and by default takes part only in the suites made for those. */
  readonly isDevice?: boolean;
  /** How to add it, if it fails to load. */
  readonly remedy?: string;
  load(): Promise<Contestant>;
}

export class Unsupported extends Error {}

export function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).split('\n')[0];
}

/**
 * Each contestant writes its own loop. In a shared one the call site would be megamorphic, and so cost a visible share
 * of a small transform.
 */
export function timeLoop(loop: (repetitions: number) => void | Promise<void>): Timer {
  return (repetitions) => {
    const start = performance.now();
    const elapsed = (): number => (performance.now() - start) / 1000;
    return loop(repetitions)?.then(elapsed) ?? elapsed();
  };
}

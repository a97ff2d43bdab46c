import type { Span } from './contestant.js';
import type { FirstCallResults } from './first-call/records.js';
import type { Workload } from './workload.js';

// The result file. Files outlive this code: within a version, fields are only ever added, and none changes meaning.

export const FORMAT = 'omnifft-bench';
export const VERSION = 1;

export interface Results extends FirstCallResults {
  readonly format: typeof FORMAT;
  readonly version: typeof VERSION;
  /** ISO 8601, in UTC. */
  readonly startedAt: string;
  readonly machine: Machine;
  readonly runtime: Runtime;
  /** The checkout that was measured, where it is known. */
  readonly source?: { readonly commit: string; readonly modified: boolean };
  readonly method: Method & { readonly tolerance: Readonly<Record<string, number>> };
  readonly contestants: readonly ContestantRecord[];
  readonly suites: readonly SuiteRecord[];
}

export interface Machine {
  readonly cpu?: string;
  readonly cores?: number;
  readonly memoryBytes?: number;
  readonly architecture?: string;
  readonly os?: string;
}

export interface Runtime {
  readonly name: string;
  readonly version: string;
  readonly engine?: string;
  readonly flags?: readonly string[];
  /** Whether omnifft's kernels used relaxed SIMD, not merely whether the engine has it. */
  readonly relaxedSimd: boolean;
}

export interface Method {
  /** Samples taken of each contestant. */
  readonly rounds: number;
  /** The least duration of a sample, at the speed reached in the warm-up. */
  readonly sampleSeconds: number;
  /** The least duration of the warm-up. */
  readonly warmUpSeconds: number;
}

export type ContestantRecord = { readonly name: string; readonly ours: boolean } & (
  | { readonly available: true; readonly version: string; readonly description: string }
  | { readonly available: false; readonly reason: string; readonly remedy?: string }
);

/**
 * What a suite compares, which decides its tables. 'peers' compares contestants with each other, 'baseline' each
 * workload with its baseline, 'planning' the time to plan with the time to run, 'scaling' long transforms with a
 * shorter one, and 'best' the choice of 'auto' with the fastest backend.
 */
export type Comparison = 'peers' | 'baseline' | 'planning' | 'scaling' | 'best';

export interface SuiteRecord {
  readonly name: string;
  readonly title: string;
  readonly comparison: Comparison;
  /** The name of one of omnifft's contestants that the others are compared with, as if it were a peer. */
  readonly against?: string;
  /** The suite's benchmarks. The key's name is fixed by version 1 of the file. */
  readonly heats: readonly BenchmarkRecord[];
}

/**
 * The measurements of one benchmark, whose samples were interleaved. The machine's speed drifts, so only ratios within
 * one benchmark are reliable.
 */
export interface BenchmarkRecord extends WorkloadRecord {
  readonly baseline?: WorkloadRecord;
}

export interface WorkloadRecord {
  readonly workload: Workload;
  readonly measurements: readonly Measurement[];
}

export type Measurement = Timed | Untimed;

export interface Timed {
  readonly contestant: string;
  readonly variant?: string;
  readonly status: 'ok';
  /** The backend that 'auto' chose. */
  readonly backend?: string;
  /** The bytes of the plan's tables and scratch, if the contestant reports them. */
  readonly workingBytes?: number;
  /** The check's estimate of the relative L2 error. */
  readonly error: number;
  /** Keyed by what the clock covered, so that a device can add its own spans beside these. */
  readonly timings: { readonly plan: Timing; readonly firstRun: Timing; readonly run: Timing } & Partial<
    Record<Span, Timing>
  >;
}

export interface Untimed {
  readonly contestant: string;
  readonly variant?: string;
  readonly status: 'unsupported' | 'wrong' | 'failed';
  readonly reason: string;
}

/** Seconds for one run of the whole batch. */
export interface Timing {
  readonly best: number;
  readonly median: number;
  readonly worst: number;
  /** The runs that each sample is the mean of. */
  readonly repetitions: number;
  /** In the order taken. */
  readonly samples: readonly number[];
}

export function workloadRecords(benchmark: BenchmarkRecord): WorkloadRecord[] {
  return benchmark.baseline ? [benchmark, benchmark.baseline] : [benchmark];
}

/** The contestant's fastest variant that passed the check. */
export function fastest(record: WorkloadRecord | undefined, contestant: string): Timed | undefined {
  return record?.measurements
    .filter((measurement): measurement is Timed => measurement.contestant === contestant && measurement.status === 'ok')
    .sort((a, b) => a.timings.run.best - b.timings.run.best)[0];
}

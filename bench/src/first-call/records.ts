import type { Failure } from '../check/verdict.js';
import type { ContestantRecord, Timing } from '../results.js';
import type { Workload } from '../workload.js';

// The part of the result file that the first-call suites write. The rules at the top of ../results.ts hold here too.

/** Each field is present if its suite ran. */
export interface FirstCallResults {
  readonly newSizes?: readonly NewSizesRecord[];
  readonly coldStart?: ColdStartRecord;
  readonly stalls?: readonly StallRecord[];
  readonly streams?: readonly StreamRecord[];
}

/** A contestant's figures if all its results passed the check, or else the reason. `error` is the largest error. */
export type Checked<Figures = unknown> = { readonly contestant: string; readonly ours: boolean } & (
  | ({ readonly status: 'ok'; readonly error: number } & Figures)
  | Failure
);

/** One kind of call, timed on sizes that its process had not seen. */
export interface NewSizesRecord {
  readonly label: string;
  /** The contestant in `measurements` that omnifft's first calls are compared with. */
  readonly peer: 'scipy' | 'repeated';
  readonly contestants: readonly ContestantRecord[];
  /** The workloads that ran first, and whose times do not count. */
  readonly warmUps: readonly Workload[];
  readonly workloads: readonly Workload[];
  /** `seconds` has the time of one call for each of `workloads`. */
  readonly measurements: readonly Checked<{ readonly seconds: readonly number[] }>[];
}

export interface ColdStartRecord {
  readonly workload: Workload;
  /** Each sample is a new process. `total` runs from before the import to the first spectrum. */
  readonly measurements: readonly Checked<{
    readonly version: string;
    readonly timings: { readonly total: Timing; readonly import: Timing };
  }>[];
}

/** One long asynchronous call, in a process of its own. */
export interface StallRecord {
  readonly workload: Workload;
  /** False if `SharedArrayBuffer` was removed before omnifft was imported. */
  readonly sharedArrayBuffer: boolean;
  readonly measurement: Checked<StallFigures>;
}

export interface CallTimes {
  /** From the call until it returned its promise. */
  readonly returnSeconds: number;
  /** The longest that the event loop was held between that return and the result. */
  readonly stallSeconds: number;
  /** From the call to the result. */
  readonly totalSeconds: number;
}

export interface StallFigures extends CallTimes {
  /** The peak resident memory of the process, with the input and the result. */
  readonly peakBytes: number;
  readonly progressReports: number;
  /** The worker threads that were started. */
  readonly workers: number;
}

/** A stream that was made anew in each of `rounds` processes or pages, and given `blocks` blocks each time. */
export interface StreamRecord {
  readonly stream: string;
  readonly backend: string;
  readonly host: 'node' | 'worklet';
  readonly blocks: number;
  readonly rounds: number;
  readonly measurement: Checked<BlockFigures>;
}

export interface BlockFigures {
  /** The median time to make the stream and its input. */
  readonly makeSeconds: number;
  readonly meanSeconds: number;
  /** The first block and the slowest, where a block's time is its median over the rounds. */
  readonly firstSeconds: number;
  readonly slowestSeconds: number;
  /** The slowest block of any round. */
  readonly worstSeconds: number;
  /** The blocks of all the rounds that took more than a quarter of the time that their samples last. */
  readonly blocksOverBudget: number;
}

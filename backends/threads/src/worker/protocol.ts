// What the calling thread and the workers agree on: the messages, and the block of shared memory that controls a run.

/** A phase as workers take it from the queue: in batches of `fewest` to `most` items. */
export interface QueuedPhase {
  readonly routine: number;
  readonly first: number;
  readonly count: number;
  readonly fewest: number;
  readonly most: number;
}

/** What a worker needs to run a plan. Each worker is sent it once. */
export interface WorkerPlan {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly phases: readonly QueuedPhase[];
}

/**
 * The function that a plan's module exports. It runs a routine's items from `first` up to `end`, given the address of
 * the running thread's private scratch and the addresses of the run's arrays.
 */
export type Entry = (routine: number, first: number, end: number, privateAt: number, ...addresses: number[]) => void;

/** Makes a worker a member of a team, for one run and for any that follow soon after. */
export interface RunRequest {
  readonly planId: number;
  /** Present if this worker has not been sent the plan before. */
  readonly plan?: WorkerPlan;
  /** The control block, which the team shares with the calling thread. It is laid out as `words` says. */
  readonly control: Int32Array;
  readonly words: ControlWords;
  /** This worker's number within the team. */
  readonly rank: number;
  readonly workers: number;
  /** How long to wait for another run before answering this request. */
  readonly lingerMs: number;
}

/** Tells a worker that a plan has been disposed. */
export interface ForgetRequest {
  readonly forgetPlanId: number;
  /** The argument for `promptGarbageCollection`. It is 0 unless the plan was the last user of its memory. */
  readonly ballastBytes: number;
}

/** A worker handles its requests in order, and answers each with an empty message. */
export type WorkerRequest = RunRequest | ForgetRequest;

/** The position in the control block of the current phase's number. Past the last phase, the run is complete. */
export const PHASE = 0;
/** Stored in place of a phase's number to stop the run. */
export const STOPPED = -1;

// The states of a worker, as the control block records them.
/** It is part of the current run but holds no items, so the run loses nothing if it dies. */
export const READY = 0;
/** It may have taken items that it has not finished. */
export const WORKING = 1;
/** It has finished a run, and sleeps on its state word in case another run follows. */
export const LINGERING = 2;
/** It has left the team, and only a new request brings it back. */
export const GONE = 3;

/** The positions of the control block's other words. */
export interface ControlWords {
  /** A count of finished runs, for the calling thread to wait on. */
  readonly finished: number;
  readonly planId: number;
  /** The addresses of the run's arrays. They end where `privateAts` starts. */
  readonly addresses: number;
  /** For each worker, the address of its private scratch. */
  readonly privateAts: number;
  /** For each worker, its state. */
  readonly states: number;
  /** For each phase, a count of the items done, and then for each worker a count of those taken from its range. */
  readonly counters: number;
}

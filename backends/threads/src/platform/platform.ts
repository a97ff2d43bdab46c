import type { WorkerRequest } from '../worker/protocol.js';

/** One worker. It answers its requests in order, and keeps the process alive only while some are unanswered. */
export interface Thread {
  post(request: WorkerRequest): void;
  stop(): void;
}

export interface ThreadEvents {
  /** The worker has finished its oldest unanswered request. */
  answered(): void;
  /** The worker has failed or ended, and touches shared memory no more. This may be reported more than once. */
  lost(cause: unknown): void;
}

/** What differs between Node and a browser. The package's `#platform` import picks one. */
export interface Platform {
  /** Why threads cannot run here and what would help, if they cannot. */
  whyUnavailable(): string | undefined;
  /** What to try if workers do not start. */
  readonly startRemedy: string;
  cores(): number;
  start(events: ThreadEvents): Thread;
  /** Resolves once the event loop has had a chance to run other tasks. */
  pause(): Promise<void>;
}

export const NO_SHARED_MEMORY =
  'there is no SharedArrayBuffer here; serve the page over HTTPS or from localhost with the headers ' +
  "'Cross-Origin-Opener-Policy: same-origin' and 'Cross-Origin-Embedder-Policy: require-corp'";

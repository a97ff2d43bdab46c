import { type FedStream, STREAM_CASES } from './cases.js';

export interface TrialRequest {
  /** A key of `STREAM_CASES`. */
  readonly stream: string;
  readonly backend: string;
  readonly blocks: number;
}

export interface TrialResult {
  /** The time to make the stream and its input, to the nearest millisecond, which is all that a worklet's clock has. */
  readonly makeSeconds: number;
  /** The relative L2 error of all the results, or null if it is not a number. */
  readonly error: number | null;
  /** The time of each block. */
  readonly seconds: readonly number[];
}

/** One new stream, which keeps its results so that they can be checked off the clock. */
export class Trial {
  readonly stream: FedStream;
  private readonly makeSeconds: number;
  private readonly results: Float32Array;
  private kept = 0;

  constructor({ stream, backend, blocks }: TrialRequest) {
    const began = Date.now();
    this.stream = STREAM_CASES[stream](backend, blocks);
    this.makeSeconds = (Date.now() - began) / 1000;
    // Filling the array makes the system commit its pages now, and not during a block.
    this.results = new Float32Array(blocks * this.stream.output.length).fill(Number.NaN);
  }

  /** Keeps so many scalars of the stream's output. */
  keep(count: number): void {
    this.results.set(this.stream.output, this.kept);
    this.kept += count;
  }

  finish(): Omit<TrialResult, 'seconds'> {
    const { data } = this.stream.whole();
    let [differences, squares] = [0, 0];
    for (let at = 0; at < this.kept; at++) {
      differences += (this.results[at] - data[at]) ** 2;
      squares += data[at] ** 2;
    }
    const error = Math.sqrt(differences / squares);
    return { makeSeconds: this.makeSeconds, error: Number.isFinite(error) ? error : null };
  }
}

import { checkResult, type Failure, failureOf, referenceFor } from '../check/verdict.js';
import { packageVersion } from '../node/packages.js';
import { alternate, summarise, type TimingTarget } from '../timing.js';
import type { Workload } from '../workload.js';
import { runInNewProcess } from './new-process.js';
import type { ColdStartRecord } from './records.js';

export const COLD_START_PEER = 'fft.js';
const LIBRARIES = ['omnifft/sync', 'omnifft', COLD_START_PEER];
const WORKLOAD: Workload = { kind: 'rfft', precision: 'f64', shape: [2048], batch: 1 };

interface Sample {
  readonly importSeconds: number;
  readonly totalSeconds: number;
  readonly spectrum: readonly string[];
}

/** The processes of one library. Each call of `time` starts one, and checks its spectrum. */
class ColdStarts implements TimingTarget {
  readonly importSeconds: number[] = [];
  error = 0;
  failure?: Failure;
  private readonly reference = referenceFor(WORKLOAD);

  constructor(readonly library: string) {}

  readonly time = async (): Promise<number> => {
    const sample = await runInNewProcess<Sample>('cold-start-process.js', {
      library: this.library,
      workload: WORKLOAD,
    });
    this.error = Math.max(this.error, checkResult(this.reference, sample.spectrum.map(Number), 'in a new process'));
    this.importSeconds.push(sample.importSeconds);
    return sample.totalSeconds;
  };

  fail(error: unknown): void {
    this.failure = failureOf(error);
  }
}

/** Starts `rounds` processes for each library, in alternation, after a few that bring its files into the disk cache. */
export async function measureColdStart(rounds: number): Promise<ColdStartRecord> {
  const targets = LIBRARIES.map((library) => new ColdStarts(library));
  // With no least duration, a sample is always a single run.
  const totals = await alternate(targets, { rounds, sampleSeconds: 0, warmUpSeconds: 0 });
  const measurements = targets.map((target): ColdStartRecord['measurements'][number] => {
    const { library, error, failure, importSeconds } = target;
    const label = { contestant: library, ours: library !== COLD_START_PEER };
    if (failure) return { ...label, ...failure };
    const total = totals.get(target);
    if (!total) throw new Error(`${library} was neither timed nor failed`);
    const timings = { total, import: summarise(importSeconds.slice(-rounds), 1) };
    return { ...label, status: 'ok', error, version: packageVersion(library.split('/')[0]), timings };
  });
  return { workload: WORKLOAD, measurements };
}

import { referenceFor } from './check/verdict.js';
import type { Contestant } from './contestant.js';
import { ContestantRun } from './contestant-run.js';
import type { BenchmarkRecord, Measurement, Method, WorkloadRecord } from './results.js';
import { alternate } from './timing.js';
import type { Workload } from './workload.js';

/** One benchmark: a workload that all the contestants run, with their samples interleaved. */
export interface BenchmarkSpec {
  readonly workload: Workload;
  /** A second workload, timed in the same rounds, that the cost of `workload` is compared with. */
  readonly baseline?: Workload;
}

/** Plans and checks every contestant on the workload and its baseline, then times them all in alternation. */
export async function runBenchmark(
  { workload, baseline }: BenchmarkSpec,
  contestants: ReadonlyMap<string, Contestant>,
  method: Method,
): Promise<BenchmarkRecord> {
  const runs = await startAll(workload, contestants);
  const baselineRuns = baseline ? await startAll(baseline, contestants) : [];
  const targets = [...runs, ...baselineRuns].flatMap(({ targets }) => [...targets.values()]);
  const timings = await alternate(targets, method);

  const finishAll = async (workload: Workload, runs: readonly ContestantRun[]): Promise<WorkloadRecord> => {
    const measurements: Measurement[] = [];
    for (const contestantRun of runs) measurements.push(await contestantRun.finish(timings));
    return { workload, measurements };
  };
  const record = await finishAll(workload, runs);
  return baseline ? { ...record, baseline: await finishAll(baseline, baselineRuns) } : record;
}

async function startAll(workload: Workload, contestants: ReadonlyMap<string, Contestant>): Promise<ContestantRun[]> {
  const reference = referenceFor(workload);
  const runs: ContestantRun[] = [];
  for (const [name, contestant] of contestants) {
    for (const variant of contestant.variants?.(workload) ?? [undefined]) {
      const contestantRun = new ContestantRun(reference, { contestant: name, variant });
      await contestantRun.start(contestant);
      runs.push(contestantRun);
    }
  }
  return runs;
}

import { Attempt } from './attempt.js';
import { Reference } from './check/reference.js';
import type { Contestant } from './contestant.js';
import { FamilyReference } from './family/reference.js';
import { isFamily } from './family/tasks.js';
import { NttReference } from './ntt/reference.js';
import type { Heat, Measurement, Method, WorkloadRecord } from './results.js';
import { alternate } from './timing.js';
import type { Workload } from './workload.js';

export interface HeatSpec {
  readonly workload: Workload;
  /** A second workload, whose cost the first one's is compared with. */
  readonly baseline?: Workload;
}

/** Plans and checks every contestant on the workload and its baseline, then times them all in alternation. */
export async function runHeat(
  { workload, baseline }: HeatSpec,
  contestants: ReadonlyMap<string, Contestant>,
  method: Method,
): Promise<Heat> {
  const attempts = await startAll(workload, contestants);
  const baselineAttempts = baseline ? await startAll(baseline, contestants) : [];
  const lanes = [...attempts, ...baselineAttempts].flatMap(({ lanes }) => [...lanes.values()]);
  const timings = await alternate(lanes, method);

  const finishAll = async (workload: Workload, attempts: readonly Attempt[]): Promise<WorkloadRecord> => {
    const measurements: Measurement[] = [];
    for (const attempt of attempts) measurements.push(await attempt.finish(timings));
    return { workload, measurements };
  };
  const record = await finishAll(workload, attempts);
  return baseline ? { ...record, baseline: await finishAll(baseline, baselineAttempts) } : record;
}

async function startAll(workload: Workload, contestants: ReadonlyMap<string, Contestant>): Promise<Attempt[]> {
  const Judge = workload.kind === 'ntt' ? NttReference : isFamily(workload.kind) ? FamilyReference : Reference;
  const reference = new Judge(workload);
  const attempts: Attempt[] = [];
  for (const [name, contestant] of contestants) {
    for (const variant of contestant.variants?.(workload) ?? [undefined]) {
      const attempt = new Attempt(reference, { contestant: name, variant });
      await attempt.start(contestant);
      attempts.push(attempt);
    }
  }
  return attempts;
}

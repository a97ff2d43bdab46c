import { totalmem } from 'node:os';
import { FFTError } from '@omnifft/core';
import { checkKeys, product } from '@omnifft/core/internal';
import type { Job } from '../job/job.js';
import { type Leg, legsOf } from '../layout/leg.js';
import { endsOf, routeOf } from '../layout/route.js';
import { describeProblem, type Problem, problemOf } from '../problem.js';
import { EXCHANGES, type Settings, SHARED_KEYS, settingsOf } from '../settings.js';
import type {
  DistributedOptions,
  DistributedPlan,
  DistributedSpec,
  Exchange,
  LocalOptions,
  RunOptions,
} from '../types.js';
import { newValues } from '../values.js';
import { choose } from './choose.js';
import { LocalWork } from './local-work.js';
import { fastest, timeRuns } from './measure.js';
import { Pipeline } from './pipeline.js';
import { checkRunOptions, RankPlan, RUN_KEYS } from './rank-plan.js';

const LOCAL_KEYS: readonly (keyof LocalOptions)[] = [
  'backend',
  'strategy',
  'threads',
  'memoryLimit',
  'device',
  'timeLimit',
  'onFallback',
];

interface Request {
  readonly problem: Problem;
  readonly settings: Settings;
  readonly local: LocalOptions;
  readonly run: RunOptions;
}

/** Counts alike on all ranks, since planning succeeds on all or on none. */
let plansMade = 0;

export function createDistributedPlan(
  job: Job,
  spec: DistributedSpec,
  options: DistributedOptions,
): Promise<DistributedPlan> {
  return job.inTurn(async () => {
    const request = await job.together(
      ({ problem, settings }: Request) => `planning ${describeProblem(problem)} with ${JSON.stringify(settings)}`,
      () => requestOf(spec, options, job),
    );
    return planFor(job, request);
  });
}

function requestOf(spec: DistributedSpec, options: DistributedOptions, job: Job): Request {
  const problem = problemOf(spec);
  checkKeys('the options', options, [...SHARED_KEYS, ...LOCAL_KEYS, ...RUN_KEYS]);
  const { threads = job.cores } = options;
  const local = { ...Object.fromEntries(LOCAL_KEYS.map((key) => [key, options[key]])), threads };
  return {
    problem,
    settings: settingsOf(problem, options, job.communicator.size),
    local,
    run: checkRunOptions(options),
  };
}

async function planFor(job: Job, { problem, settings, local, run }: Request): Promise<DistributedPlan> {
  const { rank, size } = job.communicator;
  const { grid, exchange: modelled, seconds } = choose(problem, settings, size);
  const route = routeOf(problem, grid);
  const ends = endsOf(problem, route, rank);
  const legs = legsOf(problem, route, settings);
  await job.together('planning', () => checkRoom(problem, legs, rank));
  const works = legs.map((leg) => new LocalWork(leg, rank));

  let pipeline: Pipeline | undefined;
  // One at a time, so that timing takes no more memory than the plan will.
  const switchTo = (exchange: Exchange): Promise<Pipeline> =>
    job.together('planning', () => {
      pipeline?.dispose();
      pipeline = undefined;
      pipeline = new Pipeline(job, problem, settings, works, exchange);
      return pipeline;
    });

  try {
    await job.together('planning', async () => {
      for (const work of works) await work.prepare(problem, route, { ...local, effort: settings.effort }, run.signal);
    });
    let exchange = modelled;
    let why =
      settings.exchange === 'auto' ? `the cost model's choice, at ${milliseconds(seconds)}` : 'named in the options';
    if (settings.exchange === 'auto' && settings.effort === 'measure') {
      const length = 2 * Math.max(product(ends.input.shape), product(ends.output.shape));
      const zeros = await job.together('planning', () => newValues(problem.precision, length));
      const timings = new Map<Exchange, number>();
      for (const each of EXCHANGES) {
        timings.set(each, await timeRuns(job, await switchTo(each), zeros, run));
        const progress = { task: 'measure', done: timings.size, total: EXCHANGES.length, detail: each } as const;
        await job.together('planning', () => run.onProgress?.(progress));
      }
      exchange = fastest(timings, modelled);
      why = `by timing ${[...timings].map(([each, time]) => `${each} at ${milliseconds(time)}`).join(', ')}`;
    }
    const design = { problem, grid, ends, why, works, pipeline: await switchTo(exchange), defaults: run };
    return new RankPlan(job, ++plansMade, design);
  } catch (error) {
    pipeline?.dispose();
    for (const work of works) work.dispose();
    throw error;
  }
}

/** Before anything is sliced or allocated. */
function checkRoom({ elementBytes }: Problem, legs: readonly Leg[], rank: number): void {
  const bytes = Math.max(...legs.map((leg) => product(leg.source(rank).shape))) * elementBytes;
  if (bytes <= totalmem()) return;
  throw new FFTError(
    'TOO_LARGE',
    `a rank's box takes ${bytes} bytes and its machine has ${totalmem()}; use more ranks`,
  );
}

function milliseconds(seconds: number): string {
  return `${Number((seconds * 1000).toPrecision(3))} ms`;
}

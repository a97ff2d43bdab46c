import { totalmem } from 'node:os';
import { FFTError } from '@omnifft/core';
import { checkKeys, product } from '@omnifft/core/internal';
import type { MpiJob } from '../job/mpi-job.js';
import { callerBoxesOf, decompositionOf } from '../layout/decomposition.js';
import { type DistributedStage, stagesOf } from '../layout/stage.js';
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
import { LocalTransform } from './local-transform.js';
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
  'verify',
  'onFallback',
];

/** The checked arguments of `world.plan`. */
interface PlanRequest {
  readonly problem: Problem;
  readonly settings: Settings;
  readonly local: LocalOptions;
  readonly run: RunOptions;
}

/**
 * Numbers the plans, so that the ranks can check that they are running the same one. The count is the same on every
 * rank, because planning succeeds on all ranks or on none.
 */
let plansMade = 0;

/** Makes this rank's part of a distributed plan. It is a collective operation, and fails on all ranks or on none. */
export function createDistributedPlan(
  job: MpiJob,
  spec: DistributedSpec,
  options: DistributedOptions,
): Promise<DistributedPlan> {
  return job.enqueue(async () => {
    const request = await job.runAndAgree(
      ({ problem, settings }: PlanRequest) => `planning ${describeProblem(problem)} with ${JSON.stringify(settings)}`,
      () => requestOf(spec, options, job),
    );
    return planFor(job, request);
  });
}

function requestOf(spec: DistributedSpec, options: DistributedOptions, job: MpiJob): PlanRequest {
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

async function planFor(job: MpiJob, { problem, settings, local, run }: PlanRequest): Promise<DistributedPlan> {
  const { rank, size } = job.communicator;
  const { grid, exchange: modelled, seconds } = choose(problem, settings, size);
  const decomposition = decompositionOf(problem, grid);
  const boxes = callerBoxesOf(problem, decomposition, rank);
  const stages = stagesOf(problem, decomposition, settings);
  await job.runAndAgree('planning', () => checkBoxFitsMemory(problem, stages, rank));
  const transforms = stages.map((stage) => new LocalTransform(stage, rank));

  let pipeline: Pipeline | undefined;
  // Only one pipeline exists at a time, so that timing the exchanges takes no more memory than the finished plan will.
  const switchTo = (exchange: Exchange): Promise<Pipeline> =>
    job.runAndAgree('planning', () => {
      pipeline?.dispose();
      pipeline = undefined;
      pipeline = new Pipeline(job, problem, settings, transforms, exchange);
      return pipeline;
    });

  try {
    await job.runAndAgree('planning', async () => {
      for (const transform of transforms)
        await transform.prepare(problem, decomposition, { ...local, effort: settings.effort }, run.signal);
    });
    let exchange = modelled;
    let exchangeReason =
      settings.exchange === 'auto' ? `the cost model's choice, at ${milliseconds(seconds)}` : 'named in the options';
    if (settings.exchange === 'auto' && settings.effort === 'measure') {
      const length = 2 * Math.max(product(boxes.input.shape), product(boxes.output.shape));
      const zeros = await job.runAndAgree('planning', () => newValues(problem.precision, length));
      const timings = new Map<Exchange, number>();
      for (const each of EXCHANGES) {
        timings.set(each, await timeRuns(job, await switchTo(each), zeros, run));
        const progress = { task: 'measure', done: timings.size, total: EXCHANGES.length, detail: each } as const;
        await job.runAndAgree('planning', () => run.onProgress?.(progress));
      }
      exchange = fastest(timings, modelled);
      exchangeReason = `by timing ${[...timings].map(([each, time]) => `${each} at ${milliseconds(time)}`).join(', ')}`;
    }
    const parts = {
      problem,
      grid,
      boxes,
      exchangeReason,
      transforms,
      pipeline: await switchTo(exchange),
      defaults: run,
    };
    return new RankPlan(job, ++plansMade, parts);
  } catch (error) {
    pipeline?.dispose();
    for (const transform of transforms) transform.dispose();
    throw error;
  }
}

/** Refuses a box that is larger than the machine's memory, before time and memory are spent on listing its slices. */
function checkBoxFitsMemory({ elementBytes }: Problem, stages: readonly DistributedStage[], rank: number): void {
  const bytes = Math.max(...stages.map((stage) => product(stage.source(rank).shape))) * elementBytes;
  if (bytes <= totalmem()) return;
  throw new FFTError(
    'TOO_LARGE',
    `a rank's box takes ${bytes} bytes and its machine has ${totalmem()}; use more ranks`,
  );
}

function milliseconds(seconds: number): string {
  return `${Number((seconds * 1000).toPrecision(3))} ms`;
}

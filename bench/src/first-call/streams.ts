import { TOLERANCE } from '../check/reference.js';
import { failureOf } from '../check/verdict.js';
import { mean, median } from '../statistics.js';
import { BLOCK, SAMPLE_RATE, STREAM_CASES } from '../streams/cases.js';
import type { TrialRequest, TrialResult } from '../streams/trial.js';
import { runInWorklets } from '../streams/worklet-host.js';
import { runInNewProcess } from './new-process.js';
import type { BlockFigures, StreamRecord } from './records.js';

/** A block may take a quarter of the time that its samples last. */
export const BLOCK_BUDGET_SECONDS = BLOCK / SAMPLE_RATE / 4;
/** Three seconds of audio. That passes a function's 1,000th call, at which an engine may stop to compile. */
const BLOCKS = 1125;
/** Enough for the convolver's longest partitions to give results. */
const QUICK_BLOCKS = 150;

/** A round runs in real time, so the other suites' number of them would take too long. */
const MOST_ROUNDS = 5;

type StreamRow = Omit<StreamRecord, 'measurement'>;

export function streamRows(rounds: number, quick: boolean): StreamRow[] {
  const blocks = quick ? QUICK_BLOCKS : BLOCKS;
  return (quick ? ['wasm'] : ['wasm', 'js']).flatMap((backend) =>
    (['node', 'worklet'] as const).flatMap((host) =>
      Object.keys(STREAM_CASES).map((stream) => ({
        stream,
        backend,
        host,
        blocks,
        rounds: Math.min(rounds, MOST_ROUNDS),
      })),
    ),
  );
}

export async function measureStream(row: StreamRow): Promise<StreamRecord> {
  const label = { contestant: row.backend, ours: true };
  const run = row.host === 'node' ? runInProcesses : runInWorklets;
  const outcome = await run(row, row.rounds).then(judge, failureOf);
  return { ...row, measurement: { ...label, ...outcome } };
}

async function runInProcesses(request: TrialRequest, rounds: number): Promise<TrialResult[]> {
  const results: TrialResult[] = [];
  while (results.length < rounds) results.push(await runInNewProcess('stream-process.js', request));
  return results;
}

/** The figures of the trials of one stream, if all their results were right. */
export function judge(
  trials: readonly TrialResult[],
): ({ status: 'ok'; error: number } & BlockFigures) | { status: 'wrong'; reason: string } {
  const error = Math.max(...trials.map((trial) => trial.error ?? Number.NaN));
  if (!(error <= TOLERANCE.f32)) return { status: 'wrong', reason: `relative error ${error.toExponential(1)}` };
  const all = trials.flatMap(({ seconds }) => seconds);
  // A delay that the stream causes comes at the same block in each trial, and one that the system causes does not.
  const typical = trials[0].seconds.map((_, block) => median(trials.map(({ seconds }) => seconds[block])));
  return {
    status: 'ok',
    error,
    makeSeconds: median(trials.map(({ makeSeconds }) => makeSeconds)),
    meanSeconds: mean(all),
    firstSeconds: typical[0],
    slowestSeconds: Math.max(...typical),
    worstSeconds: all.reduce((a, b) => Math.max(a, b)),
    blocksOverBudget: all.filter((seconds) => seconds > BLOCK_BUDGET_SECONDS).length,
  };
}

import { FFTError } from '@omnifft/core';
import { checkCallback, checkKeys, checkSignal, invalid, product, typedArrayName } from '@omnifft/core/internal';
import type { Job } from '../job/job.js';
import { describeProblem, type Problem } from '../problem.js';
import type { Box, DistributedPlan, Exchange, Grid, RunOptions } from '../types.js';
import { newValues, type Values } from '../values.js';
import type { LocalWork } from './local-work.js';
import type { Pipeline } from './pipeline.js';

export const RUN_KEYS: readonly (keyof RunOptions)[] = ['signal', 'onProgress'];

export function checkRunOptions({ signal, onProgress }: RunOptions): RunOptions {
  checkSignal(signal);
  checkCallback('onProgress', onProgress);
  signal?.throwIfAborted();
  return { signal, onProgress };
}

interface Design {
  readonly problem: Problem;
  readonly grid: Grid;
  readonly ends: { readonly input: Box; readonly output: Box };
  /** Why this exchange. */
  readonly why: string;
  readonly works: readonly LocalWork[];
  readonly pipeline: Pipeline;
  readonly defaults: RunOptions;
}

/** A pipeline behind the `DistributedPlan` interface. */
export class RankPlan implements DistributedPlan {
  readonly inputBox: Box;
  readonly outputBox: Box;
  readonly inputLength: number;
  readonly outputLength: number;
  readonly grid: Grid;
  readonly exchange: Exchange;
  readonly #job: Job;
  readonly #purpose: string;
  #design?: Design;

  constructor(job: Job, number: number, design: Design) {
    const { problem, ends } = design;
    this.inputBox = structuredClone(ends.input);
    this.outputBox = structuredClone(ends.output);
    this.inputLength = product(ends.input.shape) * (problem.kind === 'rfft' ? 1 : 2);
    this.outputLength = product(ends.output.shape) * (problem.kind === 'irfft' ? 1 : 2);
    this.grid = [...design.grid];
    this.exchange = design.pipeline.exchange;
    this.#job = job;
    this.#purpose = `running plan ${number} (${describeProblem(problem)})`;
    this.#design = design;
  }

  run(input: Values, output?: Values, options: RunOptions = {}): Promise<Values> {
    const design = this.#design;
    return this.#job.inTurn(async () => {
      const { pipeline, result, checked } = await this.#job.together(this.#purpose, () => {
        const { problem, pipeline, defaults } = live(design);
        checkKeys('the options of a run', options, RUN_KEYS);
        const { signal = defaults.signal, onProgress = defaults.onProgress } = options;
        const result = output === undefined ? newValues(problem.precision, this.outputLength) : output;
        // In place, the array has the length of the longer side.
        const both = input === result ? Math.max(this.inputLength, this.outputLength) : undefined;
        checkArray('input', input, problem, both ?? this.inputLength);
        checkArray('output', result, problem, both ?? this.outputLength);
        return { pipeline, result, checked: checkRunOptions({ signal, onProgress }) };
      });
      await pipeline.run(input, result, checked);
      return result;
    });
  }

  explain(): string {
    const { problem, grid, why, works, pipeline } = live(this.#design);
    const { rank, size, mpi } = this.#job.communicator;
    const steps = works.flatMap(({ leg, slices, backend }, position) => {
      const { axes } = leg.stage;
      const action = axes.length > 0 ? `transform axes [${axes.join(', ')}] of` : 'reorder';
      const box = `[${leg.source(rank).shape.join(', ')}]`;
      const work = backend ? [`  ${action} ${box} on ${backend}; slices: ${slices.length}`] : [];
      if (!leg.group) return work;
      return [...work, `  exchange in teams of ${leg.group.size}; rounds: ${pipeline.hops[position].rounds.length}`];
    });
    return [
      `problem: ${describeProblem(problem)}`,
      `ranks: ${size} of ${mpi.version}, as ${grid[1] === 1 ? 'slabs' : `pencils on a grid of ${grid.join(' × ')}`}`,
      `exchange: ${this.exchange}, ${why}`,
      `steps on rank ${rank}:`,
      ...steps,
      `work arrays: ${pipeline.bytes} bytes`,
    ].join('\n');
  }

  dispose(): void {
    const design = this.#design;
    this.#design = undefined;
    if (!design) return;
    this.#job.whenIdle(() => {
      design.pipeline.dispose();
      for (const work of design.works) work.dispose();
    });
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}

function live(design: Design | undefined): Design {
  if (design) return design;
  throw new FFTError('DISPOSED', 'this plan has been disposed; make a new one');
}

function checkArray(name: string, value: Values, { precision }: Problem, length: number): void {
  const type = precision === 'f64' ? 'Float64Array' : 'Float32Array';
  if (typedArrayName(value) === type && value.length === length) return;
  throw invalid(name, `a ${type} of ${length} values, for this rank's box`, value);
}

import { FFTError } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import { checkCallback, checkKeys, checkSignal, product, typedArrayName } from '@omnifft/core/internal';
import type { MpiJob } from '../job/mpi-job.js';
import { describeProblem, type Problem } from '../problem.js';
import type { Box, DistributedPlan, Exchange, Grid, RunOptions } from '../types.js';
import { newValues, type Values } from '../values.js';
import type { LocalTransform } from './local-transform.js';
import type { Pipeline } from './pipeline.js';

export const RUN_KEYS: readonly (keyof RunOptions)[] = ['signal', 'onProgress'];

export function checkRunOptions({ signal, onProgress }: RunOptions): RunOptions {
  checkSignal(signal);
  checkCallback('onProgress', onProgress);
  signal?.throwIfAborted();
  return { signal, onProgress };
}

/** All that planning produces. A plan drops its reference when it is disposed, so that the buffers can be collected. */
interface PlanParts {
  readonly problem: Problem;
  readonly grid: Grid;
  readonly boxes: { readonly input: Box; readonly output: Box };
  /** Why the exchange was chosen, as `explain()` prints it. */
  readonly exchangeReason: string;
  readonly transforms: readonly LocalTransform[];
  readonly pipeline: Pipeline;
  readonly defaults: RunOptions;
}

/** The `DistributedPlan` that callers hold. It checks each run's arguments on all ranks, and then runs the pipeline. */
export class RankPlan implements DistributedPlan {
  readonly inputBox: Box;
  readonly outputBox: Box;
  readonly inputLength: number;
  readonly outputLength: number;
  readonly grid: Grid;
  readonly exchange: Exchange;
  readonly #job: MpiJob;
  readonly #activity: string;
  #parts?: PlanParts;

  constructor(job: MpiJob, number: number, parts: PlanParts) {
    const { problem, boxes } = parts;
    this.inputBox = structuredClone(boxes.input);
    this.outputBox = structuredClone(boxes.output);
    this.inputLength = product(boxes.input.shape) * (problem.kind === 'rfft' ? 1 : 2);
    this.outputLength = product(boxes.output.shape) * (problem.kind === 'irfft' ? 1 : 2);
    this.grid = [...parts.grid];
    this.exchange = parts.pipeline.exchange;
    this.#job = job;
    this.#activity = `running plan ${number} (${describeProblem(problem)})`;
    this.#parts = parts;
  }

  run(input: Values, output?: Values, options: RunOptions = {}): Promise<Values> {
    const parts = this.#parts;
    return this.#job.enqueue(async () => {
      const { pipeline, result, checked } = await this.#job.runAndAgree(this.#activity, () => {
        const { problem, pipeline, defaults } = undisposedParts(parts);
        checkKeys('the options of a run', options, RUN_KEYS);
        const { signal = defaults.signal, onProgress = defaults.onProgress } = options;
        const result = output === undefined ? newValues(problem.precision, this.outputLength) : output;
        // A run in place has one array, which must be as long as the longer of the input and the output.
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
    const { problem, grid, exchangeReason, transforms, pipeline } = undisposedParts(this.#parts);
    const { rank, size, mpi } = this.#job.communicator;
    const steps = transforms.flatMap(({ stage, slices, backend }, position) => {
      const { axes } = stage.layout;
      const action = axes.length > 0 ? `transform axes [${axes.join(', ')}] of` : 'reorder';
      const box = `[${stage.source(rank).shape.join(', ')}]`;
      const lines = backend ? [`  ${action} ${box} on ${backend}; slices: ${slices.length}`] : [];
      if (!stage.group) return lines;
      return [
        ...lines,
        `  exchange in teams of ${stage.group.size}; rounds: ${pipeline.exchangeStages[position].rounds.length}`,
      ];
    });
    return [
      `problem: ${describeProblem(problem)}`,
      `ranks: ${size} of ${mpi.version}, as ${grid[1] === 1 ? 'slabs' : `pencils on a grid of ${grid.join(' × ')}`}`,
      `exchange: ${this.exchange}, ${exchangeReason}`,
      `steps on rank ${rank}:`,
      ...steps,
      `work arrays: ${pipeline.bytes} bytes`,
    ].join('\n');
  }

  dispose(): void {
    const parts = this.#parts;
    this.#parts = undefined;
    if (!parts) return;
    this.#job.whenIdle(() => {
      parts.pipeline.dispose();
      for (const transform of parts.transforms) transform.dispose();
    });
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}

function undisposedParts(parts: PlanParts | undefined): PlanParts {
  if (parts) return parts;
  throw new FFTError('DISPOSED', 'this plan has been disposed; make a new one');
}

function checkArray(name: string, value: Values, { precision }: Problem, length: number): void {
  const type = precision === 'f64' ? 'Float64Array' : 'Float32Array';
  if (typedArrayName(value) === type && value.length === length) return;
  throw invalid(name, `a ${type} of ${length} values, for this rank's box`, value);
}

import type { Box, DistributedOptions, World } from '@omnifft/mpi';
import { arrayType, type FloatPrecision, type Samples } from '../workload.js';

/** The forward complex transform that is timed. */
export interface DistributedTask {
  readonly shape: readonly number[];
  readonly precision: FloatPrecision;
  readonly order: 'natural' | 'transposed';
}

/** The part of the array that this rank holds, and its layout in memory. */
export type LocalBox = Omit<Box, 'globalShape'>;

/** One library's plan for the task, with its arrays, as one rank sees it. */
export interface DistributedContestant {
  readonly name: string;
  readonly inputBox: LocalBox;
  readonly outputBox: LocalBox;
  readonly input: Samples;
  readonly output: Samples;
  run(): unknown;
  dispose(): void;
}

export async function omnifftMpi(
  world: World,
  task: DistributedTask,
  options: DistributedOptions,
): Promise<DistributedContestant> {
  const plan = await world.plan({ kind: 'fft', ...task }, options);
  const [input, output] = [plan.inputLength, plan.outputLength].map(
    (length) => new (arrayType(task.precision))(length),
  );
  return {
    name: `omnifft ${options.backend}, ${plan.grid.join('×')}, ${plan.exchange}${options.exchange ? '' : ' (default)'}`,
    inputBox: plan.inputBox,
    outputBox: plan.outputBox,
    input,
    output,
    run: () => plan.run(input, output),
    dispose: () => plan.dispose(),
  };
}

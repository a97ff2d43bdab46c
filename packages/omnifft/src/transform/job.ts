import { type Backend, FFTError, type HostArray } from '@omnifft/core';
import {
  type ArrayLayout,
  allocating,
  hostArrayName,
  type Problem,
  product,
  type RunOptions,
  show,
} from '@omnifft/core/internal';
import { type Packing, pack } from '../array/pack.js';
import { bytesOf, dtypeOf, MAX_ALLOCATION_BYTES } from '../array/storage.js';
import type { NDArray } from '../array/types.js';
import type { Call, Request } from './call.js';

/** One array, or several by name. */
export type JobInput = HostArray | Readonly<Record<string, HostArray>>;

/** A plan of any kind, as the functions use it. */
export interface JobPlan {
  readonly synchronous: boolean;
  /** Under 'auto': moves to a better backend for this many more runs, if there is one. */
  reconsider?(runs: number): Promise<void>;
  run(input: JobInput, output: undefined, options: RunOptions): Promise<HostArray>;
  runSync(input: JobInput): HostArray;
  dispose(): void;
}

/** What follows from a request, worked out once and kept beside its plan. */
export interface Job {
  readonly request: Request;
  readonly problem: Problem;
  readonly inputs: readonly Packing[];
  readonly output: Packing;
  /** Of the inputs and the output together. A plan's tables and scratch are in proportion to it. */
  readonly bytes: number;
}

/**
 * Refuses a size that no candidate takes, whole or, if it `mayCut`, in chunks. Planning would too, but an asynchronous
 * call copies its input first.
 */
export function describeJob(
  { spec, controls, problemOf }: Request & Pick<Call, 'problemOf'>,
  candidates: readonly Backend[],
  mayCut = false,
): Job {
  const problem = allocating(() => problemOf(spec));
  const storage = hostArrayName(problem.arithmetic);
  const packingOf = ({ shape, element }: ArrayLayout): Packing => ({ shape, storage, isComplex: element !== 'scalar' });
  const [inputs, output] = [problem.inputs.map(packingOf), packingOf(problem.outputs[0])];

  const sizes = [...inputs, output].map(({ shape, isComplex }) =>
    bytesOf(storage, product(shape) * (isComplex ? 2 : 1)),
  );
  const largest = Math.max(...sizes);
  const limitOf = ({ capabilities }: Backend): number =>
    Math.max(capabilities.maxArrayBytes, mayCut && problem.outline ? MAX_ALLOCATION_BYTES : 0);
  if (candidates.every((backend) => largest > limitOf(backend))) {
    const limits = candidates.map((backend) => `${limitOf(backend)} on ${backend.name}`).join(', ');
    const what = `${spec.kind} of shape ${show(spec.shape)} in ${problem.arithmetic.kind}`;
    throw new FFTError('TOO_LARGE', `${what} needs an array of ${largest} bytes; the limit is ${limits}`);
  }
  const request = { spec, controls: { backend: controls.backend, memoryLimit: controls.memoryLimit } };
  return { request, problem, inputs, output, bytes: sizes.reduce((a, b) => a + b) };
}

/** May hold the caller's own arrays, unless `read` copies them. */
export function inputOf({ problem, inputs }: Job, { sources }: Call, read: typeof pack = pack): JobInput {
  if (sources.length === 1) return read(sources[0], inputs[0]);
  return Object.fromEntries(sources.map((source, at) => [problem.inputs[at].name, read(source, inputs[at])]));
}

export function resultOf({ output }: Job, { present }: Call, data: HostArray): NDArray {
  const result = { data, shape: output.shape.slice(), dtype: dtypeOf(output.storage, output.isComplex) };
  return present ? present(result) : result;
}

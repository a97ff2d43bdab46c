import { type Backend, FFTError, type HostArray } from '@omnifft/core';
import { show } from '@omnifft/core/backend';
import { type ArrayLayout, allocating, hostArrayName, type Problem, product } from '@omnifft/core/internal';
import { type Packing, pack } from '../arrays/pack.js';
import { bytesOf, dtypeOf, MAX_ALLOCATION_BYTES } from '../arrays/storage.js';
import type { NDArray } from '../arrays/types.js';
import { type CacheKey, type Call, type PlannableCall, sizeOf } from './call.js';

/** One array, or several by name. */
export type PlanInput = HostArray | Readonly<Record<string, HostArray>>;

/** What all the calls with one key have in common. It is worked out once and kept beside their plan. */
export interface PreparedCall {
  readonly key: CacheKey;
  /** The key's `sizeOf`. */
  readonly size: number;
  readonly problem: Problem;
  readonly inputs: readonly Packing[];
  readonly output: Packing;
  /** Of the inputs and the output together. A plan's tables and scratch are in proportion to it. */
  readonly bytes: number;
}

/**
 * Checks the call's spec, and refuses a size that no candidate backend takes. Planning would refuse that too, but only
 * after the input had been copied. With `mayChunk`, a problem that can run in chunks may be larger than any backend takes.
 */
export function prepareCall(
  { spec, controls, problemOf }: PlannableCall,
  candidates: readonly Backend[],
  mayChunk = false,
): PreparedCall {
  const problem = allocating(() => problemOf(spec));
  const storage = hostArrayName(problem.arithmetic);
  const packingOf = ({ shape, element }: ArrayLayout): Packing => ({ shape, storage, isComplex: element !== 'scalar' });
  const [inputs, output] = [problem.inputs.map(packingOf), packingOf(problem.outputs[0])];

  const sizes = [...inputs, output].map(({ shape, isComplex }) =>
    bytesOf(storage, product(shape) * (isComplex ? 2 : 1)),
  );
  const largest = Math.max(...sizes);
  const limitOf = ({ capabilities }: Backend): number =>
    Math.max(capabilities.maxArrayBytes, mayChunk ? limitInChunks(problem) : 0);
  if (candidates.every((backend) => largest > limitOf(backend))) {
    const limits = candidates.map((backend) => `${limitOf(backend)} on ${backend.name}`).join(', ');
    const what = `${spec.kind} of shape ${show(spec.shape)} in ${problem.arithmetic.kind}`;
    throw new FFTError('TOO_LARGE', `${what} needs an array of ${largest} bytes; the limit is ${limits}`);
  }
  const key = { spec, controls: { backend: controls.backend, memoryLimit: controls.memoryLimit } };
  return { key, size: sizeOf(key), problem, inputs, output, bytes: sizes.reduce((a, b) => a + b) };
}

/** The bytes of the largest array of a problem that runs in chunks. Other families may need scratch of that size too. */
function limitInChunks({ outline, chunksInOnePass }: Problem): number {
  return chunksInOnePass ? 2 ** 33 : outline ? MAX_ALLOCATION_BYTES : 0;
}

/** The call's arrays as its plan takes them. They may be the caller's own, unless `read` copies them. */
export function inputOf({ problem, inputs }: PreparedCall, { sources }: Call, read: typeof pack = pack): PlanInput {
  if (sources.length === 1) return read(sources[0], inputs[0]);
  return planInputOf(
    problem,
    sources.map((source, at) => read(source, inputs[at])),
  );
}

export function resultOf({ output }: PreparedCall, { present }: Call, data: HostArray): NDArray {
  const result = { data, shape: output.shape.slice(), dtype: dtypeOf(output.storage, output.isComplex) };
  return present ? present(result) : result;
}

export function planInputOf({ inputs }: Problem, list: readonly HostArray[]): PlanInput {
  return list.length === 1 ? list[0] : Object.fromEntries(inputs.map(({ name }, at) => [name, list[at]]));
}

/** A plan's inputs in the order of its problem's. */
export function inputList({ inputs }: Problem, input: PlanInput): HostArray[] {
  return ArrayBuffer.isView(input) ? [input] : inputs.map(({ name = '' }) => input[name]);
}

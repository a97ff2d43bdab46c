import { type Backend, FFTError, type HostArray, type Plan } from '@omnifft/core';
import { show } from '@omnifft/core/internal';
import { type Packing, pack } from '../array/pack.js';
import { checkElementCount, elementCount } from '../array/shape.js';
import { dtypeOf, scalarBytes } from '../array/storage.js';
import type { NDArray, Source } from '../array/types.js';
import { hasRealOutput, needsRealInput, type Request } from './request.js';

export type JobSpec = Omit<Request, 'backend'>;
export type JobPlan = Plan<JobSpec>;

/** What follows from a request, worked out once and kept beside its plan. */
export interface Job {
  readonly request: Request;
  readonly spec: JobSpec;
  readonly input: Packing;
  readonly output: Packing;
  /** Of the input and the output together. A plan's tables and scratch are in proportion to it. */
  readonly bytes: number;
}

/** Refuses a size that no candidate takes. Planning would too, but an asynchronous call copies its input first. */
export function describeJob(request: Request, candidates: readonly Backend[]): Job {
  const { kind, shape, axes, norm, precision, realInput } = request;
  checkElementCount(shape);
  const storage = precision === 'f32' ? 'Float32Array' : 'Float64Array';
  const halfShape = shape.map((length, axis) => (axis === axes.at(-1) ? Math.floor(length / 2) + 1 : length));
  const input: Packing = {
    shape: hasRealOutput(kind) ? halfShape : shape,
    storage,
    isComplex: !realInput && !needsRealInput(kind),
  };
  const output: Packing = { shape: needsRealInput(kind) ? halfShape : shape, storage, isComplex: !hasRealOutput(kind) };

  const largest = Math.max(bytesOf(input), bytesOf(output));
  if (candidates.every(({ capabilities }) => largest > capabilities.maxArrayBytes)) {
    const limits = candidates.map(({ name, capabilities }) => `${capabilities.maxArrayBytes} on ${name}`).join(', ');
    const need = `${kind} of shape ${show(shape)} in ${precision} needs an array of ${largest} bytes`;
    throw new FFTError('TOO_LARGE', `${need}; the limit is ${limits}`);
  }
  const spec = { kind, shape, axes, norm, precision, realInput };
  return { request, spec, input, output, bytes: bytesOf(input) + bytesOf(output) };
}

/** May be the caller's own array. */
export function inputOf(job: Job, source: Source): HostArray {
  return pack(source, job.input) as HostArray;
}

export function resultOf({ output }: Job, data: HostArray): NDArray {
  return { data, shape: output.shape.slice(), dtype: dtypeOf(output.storage, output.isComplex) };
}

function bytesOf({ shape, storage, isComplex }: Packing): number {
  return elementCount(shape) * (isComplex ? 2 : 1) * scalarBytes(storage);
}

import { deserialize, serialize } from 'node:v8';
import { isMainThread } from 'node:worker_threads';
import { FFTError } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import { plan } from 'omnifft';
import { loadMpi } from './binding/library.js';
import { MpiJob } from './job/mpi-job.js';
import { createDistributedPlan } from './plan/create.js';
import type { DataOf, DistributedOptions, DistributedPlan, DistributedSpec } from './types.js';

/** The job, as one rank sees it. All ranks must call its methods, and run their plans, in the same order. */
export interface World {
  readonly rank: number;
  readonly size: number;
  /** This rank's share of its node's cores, and the default `threads` of the plans that it makes through `plan`. */
  readonly cores: number;
  /** Such as 'Open MPI v4.1.4'. */
  readonly library: string;
  plan<const Spec extends DistributedSpec>(
    spec: Spec,
    options?: DistributedOptions,
  ): Promise<DistributedPlan<DataOf<Spec>>>;
  /** A copy of every rank's value, in the order of the ranks. With no value it is a barrier. */
  gather<Value = undefined>(value?: Value): Promise<Value[]>;
}

/** The limit for all ranks' values together. MPI takes their offsets as `int`s. */
const MAX_GATHERED_BYTES = 2 ** 30;

let joining: Promise<World> | undefined;

/**
 * Joins the MPI job that this process was launched in. Later calls give the same world. The process leaves the job when
 * it exits.
 */
export function init(): Promise<World> {
  joining ??= join();
  return joining;
}

async function join(): Promise<World> {
  if (!isMainThread) throw new FFTError('UNSUPPORTED', 'a worker thread cannot be a rank; call init() on the main one');
  const mpi = await loadMpi();
  if (!mpi.integer('Initialized')) await openNativeBackend();
  const job = new MpiJob(mpi);
  const { rank, size } = job.communicator;
  return Object.freeze({
    rank,
    size,
    cores: job.cores,
    library: mpi.version,
    plan: <Spec extends DistributedSpec>(spec: Spec, options: DistributedOptions = {}) =>
      createDistributedPlan(job, spec, options) as Promise<DistributedPlan<DataOf<Spec>>>,
    gather: <Value>(value?: Value) => job.enqueue(() => gather(job, value as Value)),
  });
}

/**
 * Opening `native` runs the C compiler to learn about the host, and 'auto' may open it for any plan. Forking after
 * `MPI_Init` can corrupt memory that is registered with a network card, so it is opened before. It opens only once in
 * a process, and remembers a failure too. The way to open it is to make a plan, because `omnifft` may bundle a copy of
 * the backend that no import from here would reach.
 */
async function openNativeBackend(): Promise<void> {
  try {
    (await plan({ kind: 'fft', shape: [1] }, { backend: 'native' })).dispose();
  } catch {
    // A job needs no compiler. A later plan that names `native` is given the reason for this failure.
  }
}

async function gather<Value>(job: MpiJob, value: Value): Promise<Value[]> {
  const { communicator } = job;
  const most = Math.floor(MAX_GATHERED_BYTES / communicator.size);
  const bytes = await job.runAndAgree('gathering', () => {
    let bytes: Buffer;
    try {
      bytes = serialize(value);
    } catch {
      throw invalid('the value to gather', 'one that structuredClone can copy', value);
    }
    if (bytes.length <= most) return bytes;
    throw new FFTError('TOO_LARGE', `the value to gather takes ${bytes.length} bytes; the limit here is ${most}`);
  });
  return communicator.gather(bytes).map((each) => deserialize(each));
}

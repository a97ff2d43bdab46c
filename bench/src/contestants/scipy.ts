import { fileURLToPath } from 'node:url';
import {
  type Contestant,
  type ContestantLoader,
  messageOf,
  type PreparedTransform,
  Unsupported,
} from '../contestant.js';
import { FAMILY, tapsOf } from '../family/tasks.js';
import { JsonProcess } from '../node/json-process.js';
import { arrayLayout, arrayType, type Kind, type Workload } from '../workload.js';

const WORKER = fileURLToPath(new URL('../../python/scipy_worker.py', import.meta.url));
/** A distribution's scipy belongs to its own Python, which need not be the first on PATH. */
const INTERPRETERS = ['python3', '/usr/bin/python3'];
const WORKER_ENV = {
  // scipy allocates its result and scratch in every call. By default glibc hands large blocks back to the kernel, and
  // the page faults then cost more than the transform.
  MALLOC_MMAP_MAX_: '0',
  MALLOC_TRIM_THRESHOLD_: String(2 ** 32),
  // Idle BLAS threads would spin beside the other contestants.
  OPENBLAS_NUM_THREADS: '1',
  OMP_NUM_THREADS: '1',
  MKL_NUM_THREADS: '1',
  NUMBA_NUM_THREADS: '1',
  PYTHONDONTWRITEBYTECODE: '1',
};

const MEL_KINDS: readonly Kind[] = ['melSpectrogram', 'mfcc'];

export const scipy: ContestantLoader = {
  name: 'scipy',
  ours: false,
  remedy: 'apt-get install python3-scipy, or pip install scipy',
  load: () =>
    start('scipy', process.env.PYTHON, {
      description: 'scipy.fft, one worker',
      kinds: FAMILY.filter((kind) => !MEL_KINDS.includes(kind)),
      variants: ({ kind }) => (kind === 'convolve' ? ['fftconvolve', 'oaconvolve'] : undefined),
    }),
};

export const librosa: ContestantLoader = {
  name: 'librosa',
  ours: false,
  remedy: 'micromamba create -p DIR -c conda-forge librosa, and set LIBROSA_PYTHON to DIR/bin/python',
  async load() {
    const traits = { description: 'librosa.feature, one thread', kinds: MEL_KINDS };
    const contestant = await start('librosa', process.env.LIBROSA_PYTHON ?? process.env.PYTHON, traits);
    return {
      ...contestant,
      plan(workload) {
        if (!MEL_KINDS.includes(workload.kind)) throw new Unsupported('mel features only');
        return contestant.plan(workload);
      },
    };
  },
};

type Traits = Pick<Contestant, 'description' | 'kinds' | 'variants'>;

/** Starts the worker in the chosen interpreter, or else in the first that has the library. */
async function start(library: string, chosen: string | undefined, traits: Traits): Promise<Contestant> {
  const reasons: string[] = [];
  for (const interpreter of chosen ? [chosen] : INTERPRETERS) {
    const worker = new JsonProcess(interpreter, [WORKER], { ...process.env, ...WORKER_ENV });
    try {
      return await connect(worker, library, traits);
    } catch (error) {
      reasons.push(`${interpreter}: ${messageOf(error)}`);
      await worker.close();
    }
  }
  throw new Error(reasons.join('; '));
}

async function connect(worker: JsonProcess, library: string, traits: Traits): Promise<Contestant> {
  const versions = await worker.request<Record<'library' | 'numpy' | 'python', string>>({
    command: 'versions',
    library,
  });
  let nextId = 0;
  return {
    ...traits,
    version: versions.library,
    description: `${traits.description}, timed inside Python ${versions.python} with numpy ${versions.numpy}`,
    plan: (workload, variant) => plan(worker, nextId++, workload, variant),
    close: () => worker.close(),
  };
}

/** scipy has no planning step: the first call plans, and later ones find the plan in its cache. */
function plan(worker: JsonProcess, id: number, workload: Workload, variant?: string): PreparedTransform {
  const { kind, precision, span } = workload;
  return {
    async write(samples) {
      const data = Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength).toString('base64');
      await worker.request({
        command: 'write',
        id,
        kind,
        precision,
        ...arrayLayout(workload),
        data,
        span,
        variant,
        taps: [...tapsOf(workload)],
      });
    },
    time: async (repetitions) =>
      (await worker.request<{ seconds: number }>({ command: 'time', id, repetitions })).seconds,
    async read() {
      const { data } = await worker.request<{ data: string }>({ command: 'read', id });
      // Copied, since a small Buffer lies in a shared pool at any alignment.
      return new (arrayType(precision))(new Uint8Array(Buffer.from(data, 'base64')).buffer);
    },
    async dispose() {
      await worker.request({ command: 'dispose', id });
    },
  };
}

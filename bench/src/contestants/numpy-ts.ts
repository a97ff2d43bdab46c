import type * as NumpyTs from 'numpy-ts';
import { packageVersion } from '#packages';
import { type ContestantLoader, type PreparedTransform, timeLoop } from '../contestant.js';
import { arrayLayout, type FloatPrecision, type FourierKind, type Samples, type Workload } from '../workload.js';

const DTYPE = {
  fft: { f32: 'complex64', f64: 'complex128' },
  rfft: { f32: 'float32', f64: 'float64' },
} as const;

/** The WASM heap of numpy-ts cannot grow, and once it is full, large transforms fail or fall back to JavaScript. */
const HEAP_BYTES = 2 ** 30;

let configured: Promise<typeof NumpyTs> | undefined;

/** The heap can be sized only once in a process. */
function importConfigured(): Promise<typeof NumpyTs> {
  configured ??= import('numpy-ts').then((np) => {
    np.configureWasm({ maxMemory: HEAP_BYTES });
    return np;
  });
  return configured;
}

export const numpyTs: ContestantLoader = {
  name: 'numpy-ts',
  ours: false,
  remedy: 'npm install',
  async load() {
    const np = await importConfigured();
    return {
      version: packageVersion('numpy-ts'),
      description: 'input resident in its WASM heap; has no plans, and allocates each result',
      plan: (workload) => plan(np, workload),
    };
  },
};

function plan(np: typeof NumpyTs, workload: Workload): PreparedTransform {
  const { shape, axes } = arrayLayout(workload);
  const input = np.zeros(shape, DTYPE[workload.kind as FourierKind][workload.precision as FloatPrecision]);
  const transform = fastestCall(np, workload, input, axes);
  let output: NumpyTs.NDArray | undefined;
  return {
    write: (samples) => (input.data as Samples).set(samples),
    time: timeLoop((repetitions) => {
      for (let i = 0; i < repetitions; i++) {
        // Each result is freed at once. Left to the garbage collector, results would fill the WASM heap.
        output?.dispose();
        output = transform();
      }
    }),
    read: () => (output ? (output.data as Samples).slice() : []),
    dispose() {
      output?.dispose();
      input.dispose();
    },
  };
}

/** The functions for one and two axes reach WASM kernels that the general ones can miss. */
function fastestCall(
  { fft }: typeof NumpyTs,
  { kind }: Workload,
  input: NumpyTs.NDArray,
  axes: number[],
): () => NumpyTs.NDArray {
  if (axes.length === 1) return kind === 'fft' ? () => fft.fft(input) : () => fft.rfft(input);
  if (axes.length === 2) return kind === 'fft' ? () => fft.fft2(input) : () => fft.rfft2(input);
  return kind === 'fft' ? () => fft.fftn(input, undefined, axes) : () => fft.rfftn(input, undefined, axes);
}

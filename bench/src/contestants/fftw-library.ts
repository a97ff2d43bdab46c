import type * as Koffi from 'koffi';
import { arrayType, inputLength, outputLength, type Precision, type Samples, type Workload } from '../workload.js';

const FFTW_FORWARD = -1;
const FFTW_MEASURE = 0;
const FFTW_PRESERVE_INPUT = 16;

export type Pointer = bigint;

/** The parts of FFTW's C interface that the bench uses, for one precision. */
export interface FftwLibrary {
  /** Such as 'fftw-3.3.10-sse2-avx': it names the instruction sets compiled in. */
  readonly build: string;
  allocate(scalars: number): { readonly pointer: Pointer; readonly view: Samples };
  free(pointer: Pointer): void;
  /** Plans with FFTW_MEASURE, which overwrites both arrays. */
  measurePlan(workload: Workload, input: Pointer, output: Pointer): Pointer;
  execute(plan: Pointer): void;
  destroyPlan(plan: Pointer): void;
}

/** Loads FFTW for one precision. Its threads library is never loaded, so every plan runs on one thread. */
export function openFftw(koffi: typeof Koffi, precision: Precision): FftwLibrary {
  const suffix = precision === 'f32' ? 'f' : '';
  const prefix = `fftw${suffix}`;
  const library = loadFirst(koffi, libraryFiles(`libfftw3${suffix}`));
  const arrays = 'void *, int *, int, int, void *, int *, int, int';
  const planComplex = library.func(`void *${prefix}_plan_many_dft(int, int *, int, ${arrays}, int, uint)`);
  const planReal = library.func(`void *${prefix}_plan_many_dft_r2c(int, int *, int, ${arrays}, uint)`);
  const malloc = library.func(`void *${prefix}_malloc(size_t)`);
  const forgetWisdom = library.func(`void ${prefix}_forget_wisdom()`);
  const ArrayType = arrayType(precision);

  return {
    build: koffi.decode.string(library.symbol(`${prefix}_version`)),
    allocate(scalars) {
      const bytes = scalars * ArrayType.BYTES_PER_ELEMENT;
      const pointer: Pointer | null = malloc(bytes);
      if (!pointer) throw new Error(`${prefix}_malloc could not allocate ${bytes} bytes`);
      return { pointer, view: new ArrayType(koffi.view(pointer, bytes)) };
    },
    free: library.func(`void ${prefix}_free(void *)`),
    measurePlan(workload, input, output) {
      const { kind, shape, batch } = workload;
      const inputDistance = inputLength(workload) / batch / (kind === 'fft' ? 2 : 1);
      const outputDistance = outputLength(workload) / batch / 2;
      const problem = [shape.length, shape, batch, input, null, 1, inputDistance, output, null, 1, outputDistance];
      const flags = FFTW_MEASURE | FFTW_PRESERVE_INPUT;
      // With wisdom kept, the planning time and the plan itself would depend on what was measured earlier.
      forgetWisdom();
      const plan: Pointer | null =
        kind === 'fft' ? planComplex(...problem, FFTW_FORWARD, flags) : planReal(...problem, flags);
      if (!plan) throw new Error('FFTW made no plan');
      return plan;
    },
    execute: library.func(`void ${prefix}_execute(void *)`),
    destroyPlan: library.func(`void ${prefix}_destroy_plan(void *)`),
  };
}

function libraryFiles(stem: string): string[] {
  if (process.platform === 'win32') return [`${stem}-3.dll`];
  if (process.platform === 'darwin') return ['', '/opt/homebrew/lib/'].map((folder) => `${folder}${stem}.3.dylib`);
  return [`${stem}.so.3`];
}

function loadFirst(koffi: typeof Koffi, [file, ...others]: readonly string[]): Koffi.LibraryHandle {
  try {
    return koffi.load(file);
  } catch (error) {
    if (others.length === 0) throw error;
    return loadFirst(koffi, others);
  }
}

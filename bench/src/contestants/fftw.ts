import { type ContestantLoader, type PreparedTransform, type Timer, timeLoop } from '../contestant.js';
import { QUICK_METHOD, warmUp } from '../timing.js';
import { type FloatPrecision, inputLength, outputLength, type Workload } from '../workload.js';
import { type FftwLibrary, openFftw, type Pointer } from './fftw-library.js';

export const fftw: ContestantLoader = {
  name: 'fftw',
  ours: false,
  remedy: 'apt-get install libfftw3-dev, or brew install fftw',
  async load() {
    const koffi = await import('koffi');
    const libraries = { f32: openFftw(koffi, 'f32'), f64: openFftw(koffi, 'f64') };
    const overhead = Math.round((await emptyCallSeconds(libraries.f32)) * 1e9);
    return {
      version: libraries.f32.build.replace(/^fftw-/, ''),
      description: `MEASURE plans, one thread; each time includes a koffi call of about ${overhead} ns`,
      plan: (workload) => plan(libraries[workload.precision as FloatPrecision], workload),
    };
  },
};

function plan(library: FftwLibrary, workload: Workload): PreparedTransform {
  const input = library.allocate(inputLength(workload));
  const output = library.allocate(outputLength(workload));
  const handle = library.measurePlan(workload, input.pointer, output.pointer);
  return {
    write: (samples) => input.view.set(samples),
    time: timer(library, handle),
    read: () => output.view.slice(),
    dispose() {
      library.destroyPlan(handle);
      library.free(input.pointer);
      library.free(output.pointer);
    },
  };
}

function timer({ execute }: FftwLibrary, handle: Pointer): Timer {
  return timeLoop((repetitions) => {
    for (let i = 0; i < repetitions; i++) execute(handle);
  });
}

/** A transform of one point in place does nothing, so its time is that of the call alone. */
async function emptyCallSeconds(library: FftwLibrary): Promise<number> {
  const { pointer } = library.allocate(2);
  const handle = library.measurePlan({ kind: 'fft', precision: 'f32', shape: [1], batch: 1 }, pointer, pointer);
  const time = timer(library, handle);
  const repetitions = await warmUp(time, QUICK_METHOD);
  const seconds = Math.min(await time(repetitions), await time(repetitions), await time(repetitions));
  library.destroyPlan(handle);
  library.free(pointer);
  return seconds / repetitions;
}

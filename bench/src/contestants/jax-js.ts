import type * as Jax from '@jax-js/jax';
import { packageVersion } from '#packages';
import { type ContestantLoader, type PreparedTransform, timeLoop, Unsupported } from '../contestant.js';
import { withNavigatorGpu } from '../node/with-navigator.js';
import { arrayLayout, type Workload } from '../workload.js';

type Pair = Jax.numpy.fft.ComplexPair;

export const jaxJs: ContestantLoader = {
  name: 'jax-js',
  ours: false,
  isDevice: true,
  remedy: 'install a WebGPU driver',
  async load() {
    const jax = await import('@jax-js/jax');
    if (!(await withNavigatorGpu(() => jax.init('webgpu'))).includes('webgpu'))
      throw new Error('its WebGPU backend did not start');
    jax.defaultDevice('webgpu');
    return {
      version: packageVersion('@jax-js/jax'),
      description: "its WebGPU backend on omnifft's adapter, with and without jit; allowed an error of 1e-3",
      // jax-js takes its twiddles from the driver's sin and cos, which WGSL allows to be off by 5e-4.
      tolerance: 1e-3,
      variants: () => ['jit', 'eager'],
      plan: (workload, variant) => plan(jax, workload, variant === 'jit'),
    };
  },
};

function plan(jax: typeof Jax, workload: Workload, compiled: boolean): PreparedTransform {
  if (workload.precision !== 'f32' || workload.kind !== 'fft') throw new Unsupported('complex f32 only');
  const { shape, axes } = arrayLayout(workload);
  const eager = (signal: Pair): Pair => jax.numpy.fft.fftn(signal, axes);
  const transform = compiled ? jax.jit(eager) : eager;
  let [signal, spectrum]: (Pair | undefined)[] = [];
  const free = (pair: Pair | undefined): void => {
    pair?.real.dispose();
    pair?.imag.dispose();
  };

  return {
    async write(samples) {
      const part = (first: number): Jax.Array =>
        jax.numpy
          .array(Float32Array.from({ length: samples.length / 2 }, (_, at) => samples[2 * at + first]))
          .reshape(shape);
      signal = await jax.blockUntilReady({ real: part(0), imag: part(1) });
    },
    time: timeLoop(async (repetitions) => {
      for (let i = 0; signal && i < repetitions; i++) {
        free(spectrum);
        spectrum = await jax.blockUntilReady(transform({ real: signal.real.ref, imag: signal.imag.ref }));
        await jax.getWebGPUDevice().queue.onSubmittedWorkDone();
      }
    }),
    async read() {
      const [real, imag] = spectrum ? [await spectrum.real.ref.data(), await spectrum.imag.ref.data()] : [[], []];
      return Float32Array.from({ length: 2 * real.length }, (_, at) => (at % 2 === 0 ? real : imag)[at >> 1]);
    },
    dispose() {
      free(signal);
      free(spectrum);
    },
  };
}

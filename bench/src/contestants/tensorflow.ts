import { planTensors } from '@omnifft/tfjs/tensors';
import type * as TensorFlow from '@tensorflow/tfjs-core';
import { packageVersion } from '#packages';
import {
  type Contestant,
  type ContestantLoader,
  type PreparedTransform,
  timeLoop,
  Unsupported,
} from '../contestant.js';
import { withNavigatorGpu } from '../node/with-navigator.js';
import { arrayLayout, type Workload } from '../workload.js';

type Tf = typeof TensorFlow;
type Parts = { readonly re: TensorFlow.Tensor; readonly im: TensorFlow.Tensor };
type BackendName = 'cpu' | 'webgpu';

interface Transform {
  run(parts: Parts): Parts;
  dispose?(): void;
}

const started = new Map<BackendName, Promise<Tf>>();

async function start(backend: BackendName): Promise<Tf> {
  const tf = await import('@tensorflow/tfjs-core');
  // The webgpu backend hands small operations to the cpu one.
  await import('@tensorflow/tfjs-backend-cpu');
  if (backend === 'cpu') return tf;
  const isReady = await withNavigatorGpu(async () => {
    await import('@tensorflow/tfjs-backend-webgpu');
    return tf.setBackend(backend);
  });
  if (!isReady) throw new Error('its webgpu backend did not start');
  return tf;
}

function ours(tf: Tf, workload: Workload): Transform {
  return planTensors(tf, { kind: 'fft', layout: 'split', ...arrayLayout(workload) });
}

function builtIn(tf: Tf, { shape }: Workload): Transform {
  if (shape.length > 1) throw new Unsupported('one dimension only');
  const run = ({ re, im }: Parts): Parts => {
    const spectrum = tf.spectral.fft(tf.complex(re, im));
    return { re: tf.real(spectrum), im: tf.imag(spectrum) };
  };
  return { run: (parts) => tf.tidy(() => run(parts)) };
}

/** omnifft's tensor plans and TensorFlow.js's own FFT, on each of two of its backends. */
export function tensorFlowLoaders(version: string): ContestantLoader[] {
  return (['cpu', 'webgpu'] as const).flatMap((backend) =>
    [true, false].map((isOurs) => ({
      name: `${isOurs ? 'tfjs' : 'tf.spectral'}-${backend}`,
      ours: isOurs,
      isDevice: true,
      remedy: backend === 'webgpu' ? 'install a WebGPU driver' : 'npm install',
      async load(): Promise<Contestant> {
        started.set(backend, started.get(backend) ?? start(backend));
        const tf = await (started.get(backend) as Promise<Tf>);
        return {
          version: isOurs ? version : packageVersion('@tensorflow/tfjs-core'),
          description: `TensorFlow.js's ${backend} backend${isOurs ? '' : '; allowed an error of 1e-2'}`,
          tolerance: isOurs ? undefined : 1e-2,
          plan: (workload) => prepareTransform(tf, backend, workload, isOurs ? ours : builtIn),
        };
      },
    })),
  );
}

async function prepareTransform(
  tf: Tf,
  backend: BackendName,
  workload: Workload,
  prepare: typeof ours,
): Promise<PreparedTransform> {
  if (workload.precision !== 'f32' || workload.kind !== 'fft') throw new Unsupported('complex f32 only');
  await tf.setBackend(backend);
  const transform = prepare(tf, workload);
  let signal: Parts;
  let spectrum: ArrayLike<number>[] = [];
  const loop = timeLoop(async (repetitions) => {
    for (let i = 0; i < repetitions; i++) {
      const { re, im } = transform.run(signal);
      spectrum = await Promise.all([re.data(), im.data()]);
      tf.dispose([re, im]);
    }
  });
  return {
    write(samples) {
      const part = (first: number): TensorFlow.Tensor =>
        tf.tensor(
          Float32Array.from({ length: samples.length / 2 }, (_, at) => samples[2 * at + first]),
          arrayLayout(workload).shape,
        );
      signal = { re: part(0), im: part(1) };
    },
    // The active backend is global, and another contestant may have changed it.
    time: (repetitions) => tf.setBackend(backend).then(() => loop(repetitions)),
    read: () => Float32Array.from({ length: 2 * spectrum[0].length }, (_, at) => spectrum[at % 2][at >> 1]),
    dispose() {
      tf.dispose([signal.re, signal.im]);
      transform.dispose?.();
    },
  };
}

import {
  complex,
  convolve,
  dct,
  dctn,
  fft,
  fft2,
  fftn,
  hilbert,
  irfft,
  melSpectrogram,
  mfcc,
  real,
  resample,
  rfft,
  rfftn,
  stft,
  welch,
} from 'omnifft/sync';
import { type ContestantLoader, type PreparedTransform, timeLoop } from '../contestant.js';
import { SPECTRA, TOP_DB } from '../family/spectra.js';
import { tapsOf } from '../family/tasks.js';
import { FUNCTION_CONTESTANT } from '../suites.js';
import { arrayLayout, arrayType, type Samples, type Workload } from '../workload.js';

export function omnifftFunction(version: string): ContestantLoader {
  return {
    name: FUNCTION_CONTESTANT,
    ours: true,
    load: async () => ({
      version,
      description: 'omnifft/sync, with its checks, copies and new result',
      kinds: ['irfft', 'dct', 'convolve', 'hilbert', 'resample', 'stft', ...SPECTRA],
      plan,
    }),
  };
}

/** The functions have no planning step: the first call makes a plan, and later calls find it in the cache. */
function plan(workload: Workload): PreparedTransform {
  let transform: () => ArrayLike<number>;
  let spectrum: ArrayLike<number> = [];
  return {
    write(samples) {
      transform = usualCall(workload, samples);
    },
    time: timeLoop((repetitions) => {
      for (let i = 0; i < repetitions; i++) spectrum = transform();
    }),
    read: () => spectrum,
  };
}

/** The call as a user would write it, with no options unless the workload needs them. */
function usualCall(workload: Workload, samples: Samples): () => ArrayLike<number> {
  const { shape, axes } = arrayLayout(workload);
  if (workload.kind === 'irfft') {
    const [bins, options] = [complex(samples), { n: shape[0] }];
    return () => irfft(bins, options).data;
  }
  if (workload.kind === 'fft') {
    const x = complex(samples, shape);
    if (axes.length === 2) return () => fft2(x).data;
    return axes.length === 1 ? () => fft(x).data : () => fftn(x, { axes }).data;
  }
  const x = shape.length === 1 ? samples : real(samples, shape);
  if (workload.kind === 'melSpectrogram') return () => melSpectrogram(x).data;
  if (workload.kind === 'mfcc') return () => mfcc(x, { topDb: TOP_DB }).data;
  if (workload.kind === 'welch') return () => welch(x).values.data;
  if (workload.kind === 'dct') return shape.length === 1 ? () => dct(x).data : () => dctn(x).data;
  if (workload.kind === 'stft') return () => stft(x, { nFft: workload.span }).data;
  if (workload.kind === 'hilbert') return () => hilbert(x).data;
  if (workload.kind === 'resample') return () => resample(x, workload.span as number).data;
  if (workload.kind === 'convolve') {
    const taps = new (arrayType(workload.precision))(tapsOf(workload));
    const options = workload.method && { method: workload.method };
    return () => convolve(x, taps, options).data;
  }
  return axes.length === 1 ? () => rfft(x).data : () => rfftn(x, { axes }).data;
}

import type Meyda from 'meyda';
import { packageVersion } from '#packages';
import { type ContestantLoader, type PreparedTransform, timeLoop, Unsupported } from '../contestant.js';
import { MEL, spectralLength } from '../family/spectra.js';
import type { Workload } from '../workload.js';

type Extractor = typeof Meyda.default;

export const meyda: ContestantLoader = {
  name: 'meyda',
  ours: false,
  remedy: 'npm install',
  async load() {
    // Its declarations describe an ES module, and Node loads a CommonJS one.
    const extractor = (await import('meyda')).default as unknown as Extractor;
    const { sampleRate, nFft: bufferSize, bands: melBands, coefficients: numberOfMFCCCoefficients } = MEL;
    Object.assign(extractor, { sampleRate, bufferSize, melBands, numberOfMFCCCoefficients });
    return {
      version: packageVersion('meyda'),
      description: 'the same frames and bands, by its own definitions, so only checked to be finite',
      tolerance: Infinity,
      kinds: ['melSpectrogram', 'mfcc'],
      plan: (workload) => plan(extractor, workload),
    };
  },
};

/** Meyda takes one frame at a time, so the padding and the loop over frames are the caller's. */
function plan(extractor: Extractor, { kind, shape: [length] }: Workload): PreparedTransform {
  if (kind !== 'melSpectrogram' && kind !== 'mfcc') throw new Unsupported('mel features only');
  const [padded, result] = [new Float32Array(length + MEL.nFft), new Float32Array(spectralLength(kind, length))];
  return {
    write: (samples) => padded.set(samples, MEL.nFft / 2),
    time: timeLoop((repetitions) => {
      for (let i = 0; i < repetitions; i++) {
        for (let frame = 0; frame * MEL.hop <= length; frame++) {
          const samples = padded.subarray(frame * MEL.hop, frame * MEL.hop + MEL.nFft);
          const row = extractor.extract(kind === 'mfcc' ? kind : 'melBands', samples) as number[];
          result.set(row, frame * row.length);
        }
      }
    }),
    read: () => result,
  };
}

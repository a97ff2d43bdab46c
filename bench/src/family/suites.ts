import { grids, lengths, type Size } from '../sizes.js';
import type { Suite } from '../suites.js';

/** The peers that have no plain transform to be timed on. */
export const AUDIO_PEER_NAMES = ['librosa', 'meyda'];

const MINUTE = 60 * 48_000;

const signal = (length: number, span: number): Size => ({ shape: [length], batch: 1, span });
const DCT_LENGTHS = lengths(64, 256, 1000, 1024, 4096, 44100, 65536, 2 ** 20);
const METHOD_SIZES = (['direct', 'auto'] as const).flatMap((method) =>
  [1000, 48_000].flatMap((length) => [4, 12, 16, 64, 256].map((taps) => ({ ...signal(length, taps), method }))),
);

function againstScipy(kind: Suite['kind'], title: string, sizes: readonly Size[]): Suite {
  const includesByDefault: Suite['includesByDefault'] = ({ name }) => ['wasm', 'js', 'native', 'scipy'].includes(name);
  return { name: kind, title, comparison: 'peers', kind, precisions: ['f32', 'f64'], sizes, includesByDefault };
}

/** The suite with omnifft's functions, copies and all, beside its plans on `wasm`. */
function asCalls(suite: Suite): Suite {
  return { ...suite, includesByDefault: ({ name }) => ['function', 'wasm', 'scipy'].includes(name) };
}

export const FAMILY_SUITES: readonly Suite[] = [
  againstScipy('dct', 'DCT-II', [...DCT_LENGTHS, ...grids([512, 512])]),
  {
    ...againstScipy('dct', 'DCT-II against a real FFT of the same length', DCT_LENGTHS),
    name: 'dct-cost',
    comparison: 'baseline',
    baseline: (workload) => ({ ...workload, kind: 'rfft' }),
    includesByDefault: ({ name }) => name === 'wasm' || name === 'native',
  },
  againstScipy('convolve', 'Convolution, up to a minute of audio with a two-second response', [
    signal(4096, 4096),
    signal(48_000, 255),
    signal(MINUTE, 96_000),
  ]),
  {
    ...againstScipy('convolve', "Convolution by the methods 'direct' and 'auto', against 'fft'", METHOD_SIZES),
    name: 'convolve-method',
    comparison: 'baseline',
    baseline: ({ method: _, ...workload }) => workload,
    includesByDefault: ({ name }) => name === 'wasm',
  },
  asCalls(
    againstScipy('hilbert', 'The analytic signal of a second and a minute at 22,050 Hz', lengths(22_050, 60 * 22_050)),
  ),
  asCalls(
    againstScipy(
      'resample',
      'A second and a minute at 22,050 Hz, resampled to 16,000 and 44,100 Hz',
      [1, 60].flatMap((seconds) => [16_000, 44_100].map((rate) => signal(seconds * 22_050, seconds * rate))),
    ),
  ),
  againstScipy('stft', 'STFT of a second and a minute of audio, with a Hann window and a hop of a quarter', [
    signal(48_000, 512),
    signal(MINUTE, 400),
    signal(MINUTE, 2048),
  ]),
  ...(['melSpectrogram', 'mfcc'] as const).map(
    (kind): Suite => ({
      ...againstScipy(kind, `${kind} of a minute at 22,050 Hz, with librosa's defaults`, lengths(60 * 22_050)),
      name: kind === 'mfcc' ? kind : 'mel',
      // librosa's filters are f32, whatever the signal is.
      precisions: ['f32'],
      includesByDefault: ({ name }) => ['function', 'wasm', ...AUDIO_PEER_NAMES].includes(name),
    }),
  ),
  asCalls(
    againstScipy('welch', "Welch's density of a minute at 22,050 Hz, with scipy's defaults", lengths(60 * 22_050)),
  ),
  againstScipy('channelize', 'Polyphase filter bank, 8 taps to a channel', [
    signal(2 ** 15, 16),
    signal(2 ** 20, 1024),
  ]),
  againstScipy('poisson', "Poisson's equation between Neumann walls", grids([256, 256], [1000, 1000], [128, 128, 128])),
];

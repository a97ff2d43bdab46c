import type { ContestantLoader } from '../contestant.js';
import { noble } from '../ntt/noble.js';
import { fftJs } from './fft-js.js';
import { fftw } from './fftw.js';
import { jaxJs } from './jax-js.js';
import { meyda } from './meyda.js';
import { numpyTs } from './numpy-ts.js';
import { pffft } from './pffft.js';
import { librosa, scipy } from './scipy.js';
import { vkfft } from './vkfft.js';

export const PEERS: readonly ContestantLoader[] = [pffft, fftJs, numpyTs, fftw, scipy, noble];
export const DEVICE_PEERS: readonly ContestantLoader[] = [jaxJs, vkfft];
export const AUDIO_PEERS: readonly ContestantLoader[] = [librosa, meyda];

import { checkFlag, checkInteger, invalid } from '../../support/checks.js';
import { FFTError } from '../../support/errors.js';
import type { Band } from './bands.js';

/** The options of `librosa.filters.mel`, with its defaults. */
export interface MelOptions {
  /** In hertz. Default: 22050. */
  readonly sampleRate?: number;
  /** The number of filters. Default: 128. */
  readonly nMels?: number;
  /** Where the lowest filter starts, in hertz. Default: 0. */
  readonly fMin?: number;
  /** Where the highest filter ends. Default: half of `sampleRate`. */
  readonly fMax?: number;
  /** Uses HTK's formula for the mel scale in place of Slaney's. Default: false. */
  readonly htk?: boolean;
  /** 'slaney' gives each triangle unit area, a number p gives it unit p-norm, and null unit height. Default: 'slaney'. */
  readonly norm?: 'slaney' | number | null;
}

export type MelScale = Required<MelOptions>;

export const MEL_KEYS = ['sampleRate', 'nMels', 'fMin', 'fMax', 'htk', 'norm'];
/** Each filter is an object while a plan is made, so their number is limited to keep planning quick. */
const MOST_FILTERS = 2 ** 14;

/** Slaney's scale is linear up to 1000 Hz, which is 15 mels. Above that, 27 mels are a factor of 6.4. */
const [KNEE_HERTZ, KNEE_MELS] = [1000, 15];
const logStep = (): number => Math.log(6.4) / 27;

function toMels(hertz: number, htk: boolean): number {
  if (htk) return 2595 * Math.log10(1 + hertz / 700);
  return hertz < KNEE_HERTZ ? (hertz * KNEE_MELS) / KNEE_HERTZ : KNEE_MELS + Math.log(hertz / KNEE_HERTZ) / logStep();
}

function toHertz(mels: number, htk: boolean): number {
  if (htk) return 700 * (10 ** (mels / 2595) - 1);
  return mels < KNEE_MELS ? (mels * KNEE_HERTZ) / KNEE_MELS : KNEE_HERTZ * Math.exp(logStep() * (mels - KNEE_MELS));
}

export function checkSampleRate(value: unknown): number {
  if (Number.isFinite(value) && (value as number) > 0) return value as number;
  throw invalid('sampleRate', 'a finite number above 0', value);
}

export function melScaleOf(options: MelOptions): MelScale {
  const { sampleRate = 22050, nMels = 128, fMin = 0, norm = 'slaney' } = options;
  checkSampleRate(sampleRate);
  const { fMax = sampleRate / 2 } = options;
  const htk = checkFlag('htk', options.htk);
  if (checkInteger('nMels', nMels, 1) > MOST_FILTERS)
    throw new FFTError('TOO_LARGE', `nMels is ${nMels}; the limit is ${MOST_FILTERS}`);
  if (!Number.isFinite(fMax)) throw invalid('fMax', 'a finite number', fMax);
  if (!Number.isFinite(fMin) || fMin >= fMax) throw invalid('fMin', `a finite number below fMax, ${fMax}`, fMin);
  if (htk && fMin <= -700) throw invalid('fMin', "above -700, where HTK's scale ends", fMin);
  if (norm !== 'slaney' && norm !== null && !(typeof norm === 'number' && norm > 0))
    throw invalid('norm', "'slaney', null or a number above 0", norm);
  const scale = { sampleRate, nMels, fMin, fMax, htk, norm };
  if (edgesOf(scale).every((edge, at, edges) => at === 0 || edge > edges[at - 1])) return scale;
  throw invalid('fMax', `far enough above fMin, ${fMin}, for ${nMels} distinct filters`, fMax);
}

/** Filter i rises from edge i to edge i + 1, and falls to edge i + 2. They are in hertz, and evenly spaced in mels. */
function edgesOf({ nMels, fMin, fMax, htk }: MelScale): Float64Array {
  const [low, high] = [toMels(fMin, htk), toMels(fMax, htk)];
  return new Float64Array(nMels + 2).map((_, at) => toHertz(low + (at * (high - low)) / (nMels + 1), htk));
}

/** The filters over the bins of a real transform. One that covers no bin is empty, and so gives zero, as in librosa. */
export function melBands(scale: MelScale, nFft: number): Band[] {
  const { sampleRate, nMels, norm } = scale;
  const [edges, binWidth, bins] = [edgesOf(scale), sampleRate / nFft, (nFft >> 1) + 1];
  const clamped = (bin: number): number => Math.min(Math.max(bin, 0), bins);
  return Array.from({ length: nMels }, (_, filter) => {
    const [low, peak, high] = edges.subarray(filter, filter + 3);
    const start = clamped(Math.floor(low / binWidth) + 1);
    const length = Math.max(0, clamped(Math.ceil(high / binWidth)) - start);
    const height = (offset: number): number => {
      const hertz = (start + offset) * binWidth;
      return Math.max(0, Math.min((hertz - low) / (peak - low), (high - hertz) / (high - peak)));
    };
    const divisor = norm === 'slaney' ? (high - low) / 2 : norm === null ? 1 : normOf(height, length, norm) || 1;
    return { start, length, weight: (offset) => height(offset) / divisor };
  });
}

function normOf(height: (offset: number) => number, length: number, order: number): number {
  const heights = new Float64Array(length).map((_, offset) => height(offset));
  if (order === Infinity) return heights.reduce((a, b) => Math.max(a, b), 0);
  return heights.reduce((total, value) => total + value ** order, 0) ** (1 / order);
}

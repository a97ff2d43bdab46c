import { refusal } from '../failure.js';
import type { Warning } from '../terminal.js';
import { counted, rounded } from '../text.js';
import { type AudioFlags, SHORTEST_FRAME } from './flags.js';
import type { WavFile } from './wav-file.js';

/** The part of a recording that is analysed. */
export interface Excerpt {
  readonly wav: WavFile;
  /** The channels to analyse, counted from 0. */
  readonly channels: readonly number[];
  /** The index of the first sample. `length` is the number of samples in each channel. */
  readonly first: number;
  readonly length: number;
}

/** The part of a file that the flags select. It is refused if it is out of range, or shorter than one frame. */
export function excerptOf(wav: WavFile, { channel, start = 0, end = Infinity, nFft }: AudioFlags): Excerpt {
  const { path, header } = wav;
  const { sampleRate } = header;
  if (channel !== undefined && channel > header.channels) {
    throw refusal(`--channel is ${channel}, and ${path} has ${counted(header.channels, 'channel')}`);
  }
  if (end <= start) throw refusal(`--end, ${end} s, must be after --start, ${start} s`);
  const cause = header.statedLength > header.length ? '; the file is shorter than its header says' : '';
  const first = Math.round(start * sampleRate);
  if (first >= header.length) {
    throw refusal(`--start is ${start} s, and ${path} lasts ${rounded(header.length / sampleRate, 6)} s${cause}`);
  }
  const length = Math.min(header.length, Math.round(end * sampleRate)) - first;
  if (length < (nFft ?? SHORTEST_FRAME)) {
    const needed = nFft ? `--n-fft is ${nFft}` : `a spectrum needs ${SHORTEST_FRAME}`;
    throw refusal(
      `there ${length === 1 ? 'is' : 'are'} ${counted(length, 'sample')} to analyse in ${path}, and ${needed}${cause}`,
    );
  }
  const channels = channel === undefined ? Array.from({ length: header.channels }, (_, each) => each) : [channel - 1];
  return { wav, channels, first, length };
}

/** What the user should know about a file that could be read all the same. */
export function warningsAbout({ path, header: { length, statedLength, sampleRate } }: WavFile): Warning[] {
  if (statedLength <= length) return [];
  const [stated, present] = [statedLength, length].map(
    (count) => `${counted(count, 'sample')} (${rounded(count / sampleRate, 6)} s)`,
  );
  const message = `${path} was streamed or is truncated: its header promises ${stated}, and it holds ${present}`;
  return [{ code: 'TRUNCATED', message }];
}

/** The fields that `spectrum` and `spectrogram` both print under `--json`. Times are in seconds. */
interface ExcerptFields {
  readonly sampleRate: number;
  readonly channels: number;
  readonly encoding: string;
  readonly duration: number;
  /** The channel that was analysed, counted from 1, or null if the power of several was averaged. */
  readonly channel: number | null;
  readonly start: number;
  readonly end: number;
}

export function excerptFieldsOf({ wav: { header }, channels, first, length }: Excerpt): ExcerptFields {
  const { sampleRate } = header;
  return {
    sampleRate,
    channels: header.channels,
    encoding: header.encoding.name,
    duration: header.length / sampleRate,
    channel: channels.length === 1 ? channels[0] + 1 : null,
    start: first / sampleRate,
    end: (first + length) / sampleRate,
  };
}

/** One line for people, such as '8000 Hz, 16-bit PCM, mono, 0 to 1 s'. */
export function describeExcerpt(excerpt: Excerpt): string {
  const { sampleRate, channels, encoding, channel, start, end } = excerptFieldsOf(excerpt);
  const which =
    channels === 1 ? 'mono' : channel ? `channel ${channel} of ${channels}` : `mean of ${channels} channels`;
  return `${sampleRate} Hz, ${encoding}, ${which}, ${rounded(start, 6)} to ${rounded(end, 6)} s`;
}

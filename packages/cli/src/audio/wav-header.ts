import { refusal } from '../failure.js';
import { type ByteSource, textAt } from './byte-source.js';
import { skipLeadingTags } from './id3.js';
import { type Encoding, encodingOf } from './samples.js';
import { isChunkAt, nextChunkAt, type RiffFile, sampleBytesIn } from './wav-data.js';

interface Format {
  readonly sampleRate: number;
  readonly channels: number;
  readonly sampleBytes: number;
  readonly encoding: Encoding;
}

export interface WavHeader extends Format {
  readonly dataOffset: number;
  /** The samples in each channel that the file holds. */
  readonly length: number;
  /** The samples in each channel that the header states. It exceeds `length` in a streamed or truncated file. */
  readonly statedLength: number;
}

const CONTAINERS = ['RIFF', 'RIFX', 'RF64', 'BW64'];
const EXTENSIBLE = 0xfffe;
const CONVERT = 'convert it to a PCM WAV file, as with `ffmpeg -i in out.wav`';
/** The signatures of other audio formats, so that a refusal can say what the file is. */
const OTHER_FILES: readonly [RegExp, string][] = [
  [/^\xff[\xe2\xe3\xf2\xf3\xfa\xfb]/, 'MP3'],
  [/^\xff[\xf0\xf1\xf8\xf9]/, 'AAC'],
  [/^fLaC/, 'FLAC'],
  [/^OggS/, 'Ogg'],
  [/^FORM.{4}AIF/s, 'AIFF'],
  [/^.{4}ftyp/s, 'MP4'],
  [/^.E\xdf\xa3/, 'WebM'],
  [/^riff/, 'Wave64'],
];
/** The names of common compressed encodings, by their WAV format tags. */
const OTHER_ENCODINGS: Readonly<Record<number, string>> = { 2: 'ADPCM', 17: 'IMA ADPCM', 49: 'GSM', 85: 'MP3' };

/** Walks a WAV file's chunks until it has found the format and the samples, which may come in either order. */
export function readWavHeader(source: ByteSource): WavHeader {
  const fault = (reason: string): Error => refusal(`${source.path} ${reason}`);
  const file = asRiff(source, fault);
  const { isLittleEndian } = file;
  const viewAt = (position: number, count: number, what: string): DataView => {
    const bytes = file.read(position, count);
    if (bytes.length < count) throw fault(`is truncated: it ends in its ${what}, after ${file.size} bytes`);
    return new DataView(bytes.buffer, bytes.byteOffset, count);
  };

  let format: Format | undefined;
  let data: { offset: number; bytes: number; statedBytes: number } | undefined;
  let longSize: number | undefined;
  // The size of the RIFF chunk itself is never used, since it is wrong at least as often as that of the samples.
  for (let position = file.start + 12; !format || !data; ) {
    const missing = format ? 'data' : 'format';
    if (position + 8 > file.size)
      throw fault(`is truncated: it ends after ${file.size} bytes, with no ${missing} chunk`);
    if (!isChunkAt(file, position))
      throw fault(`is damaged: it has no ${missing} chunk, and no chunk begins at byte ${position}`);
    const name = textAt(file, position, 4);
    const offset = position + 8;
    let bytes = viewAt(position + 4, 4, 'header').getUint32(0, isLittleEndian);
    if (name === 'ds64') longSize = Number(viewAt(offset, 16, 'ds64 chunk').getBigUint64(8, true));
    if (name === 'fmt ')
      format = readFormat(viewAt(offset, Math.min(bytes, 40), 'format chunk'), isLittleEndian, fault);
    if (name === 'data') {
      // RF64 keeps the size of the samples in its ds64 chunk, which has 64 bits for it.
      const statedBytes = bytes === 0xffffffff || bytes === 0 ? (longSize ?? bytes) : bytes;
      bytes = sampleBytesIn(file, offset, statedBytes);
      data = { offset, bytes, statedBytes };
    }
    position = nextChunkAt(file, offset, bytes);
  }
  const frameBytes = format.channels * format.sampleBytes;
  const [length, statedLength] = [data.bytes, data.statedBytes].map((bytes) => Math.floor(bytes / frameBytes));
  if (length === 0) throw fault(statedLength > 0 ? 'is truncated: it ends before its first sample' : 'has no samples');
  return { ...format, dataOffset: data.offset, length, statedLength };
}

/** Finds the RIFF header, or else refuses the file and names its format if that is a common one. */
function asRiff(file: ByteSource, fault: (reason: string) => Error): RiffFile {
  if (file.size === 0) throw fault('is empty');
  const start = skipLeadingTags(file);
  const signature = textAt(file, start, 12);
  const container = signature.slice(0, 4);
  if (CONTAINERS.includes(container) && 'WAVE'.startsWith(signature.slice(8))) {
    return { ...file, start, isLittleEndian: container !== 'RIFX' };
  }
  const [, other] = OTHER_FILES.find(([pattern]) => pattern.test(signature)) ?? [];
  if (other) throw fault(`is ${other}, not WAV; ${CONVERT}`);
  if (textAt(file, 0, 3) !== 'ID3') throw fault('is not a WAV file: it does not begin with RIFF and WAVE');
  const rest = signature === '' ? 'nothing' : 'no RIFF header';
  throw fault(`is not a WAV file: it begins with an ID3 tag, as an MP3 file does, and ${rest} follows`);
}

function readFormat(view: DataView, isLittleEndian: boolean, fault: (reason: string) => Error): Format {
  const short = (at: number): number => view.getUint16(at, isLittleEndian);
  const isExtensible = view.byteLength >= 2 && short(0) === EXTENSIBLE;
  if (view.byteLength < (isExtensible ? 40 : 16))
    throw fault(`is damaged: its format chunk has only ${view.byteLength} bytes`);
  // An extensible header gives the real tag at the start of a GUID.
  const tag = isExtensible ? view.getUint32(24, isLittleEndian) : short(0);
  const [channels, sampleRate, blockBytes, bits] = [short(2), view.getUint32(4, isLittleEndian), short(12), short(14)];
  if (channels === 0 || sampleRate === 0) throw fault(`is damaged: it has ${channels} channels at ${sampleRate} Hz`);

  const sampleBytes = blockBytes / channels;
  const fits = Number.isInteger(sampleBytes) && bits > 0 && bits <= 8 * sampleBytes;
  const encoding = encodingOf(tag, fits ? sampleBytes : Math.ceil(bits / 8), isLittleEndian);
  if (!encoding) throw fault(`holds ${OTHER_ENCODINGS[tag] ?? `${bits}-bit samples of format ${tag}`}; ${CONVERT}`);
  if (!fits) throw fault(`is damaged: ${channels} channels of ${bits} bits do not make a block of ${blockBytes} bytes`);
  return { sampleRate, channels, sampleBytes, encoding };
}

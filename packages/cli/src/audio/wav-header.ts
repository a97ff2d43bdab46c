import { refusal } from '../failure.js';
import { type Encoding, encodingOf } from './samples.js';

/** A file that is read in pieces. `read` gives fewer bytes at its end. */
export interface ByteSource {
  readonly path: string;
  readonly size: number;
  read(position: number, count: number): Buffer;
}

interface Format {
  readonly sampleRate: number;
  readonly channels: number;
  readonly sampleBytes: number;
  readonly encoding: Encoding;
}

export interface WavHeader extends Format {
  readonly dataOffset: number;
  /** Samples in each channel. */
  readonly length: number;
}

const CONTAINERS = ['RIFF', 'RIFX', 'RF64', 'BW64'];
const EXTENSIBLE = 0xfffe;
const CONVERT = 'convert it to a PCM WAV file, as with `ffmpeg -i in out.wav`';
const OTHER_FILES: readonly [RegExp, string][] = [
  [/^(ID3|\xff[\xe2\xe3\xf2\xf3\xfa\xfb])/, 'MP3'],
  [/^fLaC/, 'FLAC'],
  [/^OggS/, 'Ogg'],
  [/^FORM.{4}AIF/s, 'AIFF'],
  [/^.{4}ftyp/s, 'MP4'],
  [/^.E\xdf\xa3/, 'WebM'],
  [/^riff/, 'Wave64'],
];
const OTHER_ENCODINGS: Readonly<Record<number, string>> = { 2: 'ADPCM', 17: 'IMA ADPCM', 49: 'GSM', 85: 'MP3' };
/** What ffmpeg, sox and arecord put for the size when they write to a pipe, and cannot go back. sox rounds it down. */
const isPlaceholder = (size: number): boolean => size === 0xffffffff || (size > 0x7fff0000 && size <= 0x80000000);

export function readWavHeader(file: ByteSource): WavHeader {
  const fault = (reason: string): Error => refusal(`${file.path} ${reason}`);
  const isLittleEndian = checkSignature(file, fault) !== 'RIFX';
  const viewAt = (position: number, count: number, what: string): DataView => {
    const bytes = file.read(position, count);
    if (bytes.length < count) throw fault(`is truncated: it ends in its ${what}, after ${file.size} bytes`);
    return new DataView(bytes.buffer, bytes.byteOffset, count);
  };
  const isChunk = (position: number): boolean => /^[\x20-\x7e]{4}$/.test(file.read(position, 4).toString('latin1'));

  let format: Format | undefined;
  let data: { offset: number; bytes: number } | undefined;
  let longSize: number | undefined;
  for (let position = 12; !format || !data; ) {
    const missing = format ? 'data' : 'format';
    if (position + 8 > file.size)
      throw fault(`is truncated: it ends after ${file.size} bytes, with no ${missing} chunk`);
    if (!isChunk(position))
      throw fault(`is damaged: it has no ${missing} chunk, and no chunk begins at byte ${position}`);
    const name = file.read(position, 4).toString('latin1');
    const offset = position + 8;
    let bytes = viewAt(position + 4, 4, 'header').getUint32(0, isLittleEndian);
    if (name === 'ds64') longSize = Number(viewAt(offset, 16, 'ds64 chunk').getBigUint64(8, true));
    if (name === 'fmt ')
      format = readFormat(viewAt(offset, Math.min(bytes, 40), 'format chunk'), isLittleEndian, fault);
    if (name === 'data') {
      const rest = file.size - offset;
      if (bytes === 0xffffffff && longSize !== undefined) bytes = longSize;
      // A recorder that was cut off leaves 0. Then samples follow, and not a chunk that fits in the file.
      const isUnstated =
        bytes === 0 &&
        !(rest >= 8 && isChunk(offset) && viewAt(offset + 4, 4, 'data').getUint32(0, isLittleEndian) <= rest - 8);
      if (isUnstated || (isPlaceholder(bytes) && (bytes > rest || !isChunk(offset + bytes)))) bytes = rest;
      if (bytes > rest) throw fault(`is truncated: its header promises ${bytes} bytes of samples, and it has ${rest}`);
      data = { offset, bytes };
    }
    position = offset + bytes;
    // A chunk of odd size is followed by a zero, which some writers forget.
    if (bytes % 2 === 1 && !isChunk(position)) position++;
  }
  const length = Math.floor(data.bytes / (format.channels * format.sampleBytes));
  if (length === 0) throw fault('has no samples');
  return { ...format, dataOffset: data.offset, length };
}

function checkSignature(file: ByteSource, fault: (reason: string) => Error): string {
  const start = file.read(0, 12).toString('latin1');
  const container = start.slice(0, 4);
  if (start === '') throw fault('is empty');
  if (CONTAINERS.includes(container) && 'WAVE'.startsWith(start.slice(8))) return container;
  const [, other] = OTHER_FILES.find(([pattern]) => pattern.test(start)) ?? [];
  throw fault(other ? `is ${other}, not WAV; ${CONVERT}` : 'is not a WAV file: it does not begin with RIFF and WAVE');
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

import { appendFileSync, mkdirSync, truncateSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withWav } from '../dist/audio/wav-file.js';
import { chunk, integer, sine, wav } from './files.js';
import { expectRefusal, inEmptyFolders, json, omnifft } from './support.js';

inEmptyFolders();

const SIGNALS = [sine(440, 0.9), (seconds) => 100 * seconds - 1, sine(3000, 0.1)];
const LENGTH = 101;
const fileOf = (options) => wav(SIGNALS, { length: LENGTH, ...options });
const patched = (file, at, bytes) => Buffer.concat([file.subarray(0, at), bytes, file.subarray(at + bytes.length)]);

function samplesOf(contents) {
  writeFileSync('a.wav', contents);
  return withWav('a.wav', async (file) => {
    const planes = Array.from({ length: file.header.channels }, () => new Float32Array(file.header.length));
    file.read(0, file.header.length, [...planes.keys()], planes, 0);
    return planes.map((plane) => [...plane]);
  });
}

/** A float has a `bits` of Infinity. */
const exactly = (bits) =>
  SIGNALS.map((signal) =>
    Array.from({ length: LENGTH }, (_, at) => {
      const value = signal(at / 8000);
      return Math.fround(bits === Infinity ? value : Math.round(value * 2 ** (bits - 1)) / 2 ** (bits - 1)) + 0;
    }),
  );

const ENCODINGS = [
  ...[8, 12, 16, 20, 24, 32].map((bits) => ({ bits })),
  { bits: 24, bytes: 4 },
  { bits: 32, bytes: 8 },
  { bits: 32, tag: 3 },
  { bits: 64, tag: 3 },
];

test.each(ENCODINGS)('samples of %o are exact, in either byte order and either header', async (encoding) => {
  for (const container of ['RIFF', 'RIFX']) {
    for (const isExtensible of [false, true]) {
      const samples = await samplesOf(fileOf({ ...encoding, container, isExtensible }));
      expect(samples).toEqual(exactly(encoding.tag ? Infinity : encoding.bits));
    }
  }
});

test.each([
  ['A-law', 6, [0xd5, 0x55, 0xc5, 0xaa, 0x2a], [8, -8, 264, 32256, -32256]],
  ['µ-law', 7, [0xff, 0xfe, 0x6f, 0x80, 0x00], [0, 8, -132, 32124, -32124]],
])('%s has the values of G.711', async (_, tag, codes, values) => {
  const arrange = (format) => [format, chunk('data', Buffer.from(codes))];
  expect(await samplesOf(wav([sine(0)], { tag, bits: 8, arrange }))).toEqual([values.map((value) => value / 32768)]);
});

const note = Buffer.from('data!');
const sized = (size) => (format, _, samples) => [format, chunk('data', samples, { size })];
test.each([
  [
    'other chunks on all sides',
    (format, data) => [chunk('JUNK', note), format, chunk('LIST', note), data, chunk('id3 ', note)],
  ],
  ['an odd chunk with no padding', (format, data) => [format, chunk('bext', note, { isPadded: false }), data]],
  ['the format after the data', (format, data) => [data, format]],
  [
    'a long format chunk',
    (format, data) => [chunk('fmt ', Buffer.concat([format.subarray(8), Buffer.alloc(34)])), data],
  ],
  ['a last chunk that is cut short', (format, data) => [format, data, chunk('LIST', note, { size: 100 })]],
  ['a size that was never filled in', sized(0)],
  ["ffmpeg's size for a pipe", sized(0xffffffff)],
  ["sox's size for a pipe", sized(0x7fffefff)],
  ["arecord's size for a pipe", sized(0x80000000)],
])('a file with %s is read', async (_, arrange) => {
  expect(await samplesOf(fileOf({ bits: 24, arrange }))).toEqual(exactly(24));
});

// The hole would take real room on Windows.
test.skipIf(process.platform === 'win32')('an RF64 file is read beyond 4 GiB', async () => {
  const [silence, tone] = [2 ** 32 + 12_704, wav([sine(1000, 0.5)]).subarray(44)];
  const sizes = Buffer.concat([integer(0, 8), integer(silence + tone.length, 8), Buffer.alloc(12)]);
  const arrange = (format) => [chunk('ds64', sizes), format, chunk('data', Buffer.alloc(0), { size: 0xffffffff })];
  const header = wav([sine(0)], { container: 'RF64', arrange });
  writeFileSync('long.wav', header);
  truncateSync('long.wav', header.length + silence);
  appendFileSync('long.wav', Buffer.concat([tone, chunk('LIST', note)]));
  expect(await json('spectrum long.wav --start 74:33:56.25')).toMatchObject({
    duration: silence / 16_000 + 1,
    peaks: [{ frequency: expect.closeTo(1000, 2), amplitude: expect.closeTo(0.5, 3) }],
  });
});

test('samples that span blocks of the file are in order', async () => {
  const counting = Int32Array.from({ length: 3 * 200_000 }, (_, at) => at * 256);
  const arrange = (format) => [format, chunk('data', Buffer.from(counting.buffer))];
  const planes = await samplesOf(fileOf({ bits: 32, arrange }));
  expect(planes.map((plane) => plane.length)).toEqual([200_000, 200_000, 200_000]);
  expect(planes.every((plane, channel) => plane.every((value, at) => value * 2 ** 23 === 3 * at + channel))).toBe(true);
});

test('a file that is cut before its first whole frame is refused, and after it gives the frames that are there', async () => {
  const whole = fileOf({
    length: 5,
    isExtensible: true,
    arrange: (format, data) => [format, chunk('fact', note), data],
  });
  const [frameBytes, firstSample] = [6, whole.length - 30];
  for (let size = 1; size < whole.length; size++) {
    const [cut, frames] = [whole.subarray(0, size), Math.floor((size - firstSample) / frameBytes)];
    if (frames > 0) expect(await samplesOf(cut)).toEqual(exactly(16).map((plane) => plane.slice(0, frames)));
    else
      await expectRefusal('spectrum a.wav', size < 4 ? 'a.wav is not a WAV' : 'a.wav is truncated', { 'a.wav': cut });
  }
});

/** A file as it is written to a pipe: both sizes are `size`, and `trailer` follows the samples. */
function streamed(container, size, trailer = Buffer.alloc(0), options = {}) {
  const isBig = container === 'RIFX';
  const arrange = (format, _, samples) => {
    if (container !== 'RF64') return [format, chunk('data', samples, { isBig, size, isPadded: false }), trailer];
    const sizes = Buffer.concat([integer(size, 8), integer(size, 8), Buffer.alloc(12)]);
    return [chunk('ds64', sizes), format, chunk('data', samples, { size: 0xffffffff, isPadded: false }), trailer];
  };
  return patched(fileOf({ bits: 24, container, arrange, ...options }), 4, integer(size, 4, isBig));
}

/** An ID3v2 tag. Its text spells a RIFF header, so that searching for one would go wrong. */
function id3(version, { bytes = 300, hasFooter = false, base = 128 } = {}) {
  const size = [3, 2, 1, 0].map((place) => Math.floor(bytes / base ** place) % base);
  const frame = (name) => Buffer.concat([Buffer.from(name), Buffer.of(version, 0, hasFooter ? 16 : 0, ...size)]);
  return Buffer.concat([frame('ID3'), Buffer.alloc(bytes, 'RIFF0000WAVE'), hasFooter ? frame('3DI') : Buffer.alloc(0)]);
}
const ID3_V1 = Buffer.from('TAGa title'.padEnd(128, '\0'));
const MP3_FRAME = Buffer.from('fffb9064', 'hex');

test.each([0, 1000, 2e9, 0x7fff0000, 0x7fffefff, 0x7fffffff, 0x80000000, 4294967195, 0xffffffff, -1])(
  'with a stated size of %d, the samples are read and what follows them is not',
  async (size) => {
    for (const container of ['RIFF', 'RIFX', 'RF64']) {
      const tags = chunk('LIST', Buffer.from('INFO'), { isBig: container === 'RIFX' });
      const cues = chunk('cue ', note, { isBig: container === 'RIFX' });
      const header = streamed(container, 909).subarray(0, -909);
      const halfFrame = Buffer.of(1, 2, 3, 4);
      for (const trailer of [[], [halfFrame], [tags], [Buffer.of(0), cues, tags], [tags, header], [ID3_V1], [id3(3)]]) {
        expect(await samplesOf(streamed(container, size, Buffer.concat(trailer)))).toEqual(exactly(24));
      }
    }
  },
);

test('samples that happen to spell the name of a chunk are kept', async () => {
  const [samples] = await samplesOf(streamed('RIFF', 0xffffffff, Buffer.from('LIST\x01\0\0\0TAG1234567')));
  expect(samples).toHaveLength(LENGTH + 2);
});

// The hole would take real room on Windows.
test.skipIf(process.platform === 'win32').each([2e9, 0x7fff0000, 0x7ffff000, 2 ** 31, 4294967195, 0xffffffff])(
  'a stream that outgrew its stated size of %d is read to its end',
  async (size) => {
    writeFileSync('long.wav', wav([sine(0)], { length: 0, arrange: sized(size) }));
    truncateSync('long.wav', 44 + 2 ** 33);
    appendFileSync('long.wav', chunk('LIST', note));
    expect(await withWav('long.wav', async ({ header }) => header.length)).toBe(2 ** 32);
  },
);

test.each([
  ['version 2.2', [id3(2)]],
  ['version 2.3, of odd size', [id3(3, { bytes: 70_001 })]],
  ['version 2.4, with a footer', [id3(4, { hasFooter: true })]],
  ['version 1', [ID3_V1]],
  ['no contents', [id3(4, { bytes: 0 })]],
  ['a size of 8 bits to the byte', [id3(3, { bytes: 456, base: 256 })]],
  ['padding that its size leaves out', [id3(3), Buffer.alloc(100_001)]],
  ['further tags', [id3(4, { hasFooter: true }), id3(3), Buffer.alloc(7), id3(2)]],
])('a WAV file is read behind an ID3 tag with %s', async (_, tags) => {
  for (const file of [fileOf({ bits: 24 }), streamed('RIFX', 0), streamed('RF64', 2e9)]) {
    expect(await samplesOf(Buffer.concat([...tags, file]))).toEqual(exactly(24));
  }
});

test.each(['spectrum a.wav', 'spectrogram a.wav a.svg --overwrite'])(
  '%s warns if, and only if, the header promised more samples',
  async (line) => {
    const tone = (options) => wav([sine(1000, 0.5)], options);
    for (const [file, promised, held] of [
      [tone({ arrange: sized(0x7fff0000) }), 0x7fff0000 / 2, 8000],
      [tone().subarray(0, -16), 8000, 7992],
      [tone().subarray(0, -1), 8000, 7999],
    ]) {
      const { status, stdout, stderr } = await omnifft(`${line} --json`, { 'a.wav': file });
      const { version, duration, warnings, peaks } = JSON.parse(stdout);
      const message = expect.stringMatching(`^a.wav .* promises ${promised} samples .* holds ${held} samples`);
      expect([status, version, duration, warnings]).toEqual([0, 1, held / 8000, [{ code: 'TRUNCATED', message }]]);
      expect(stderr).toBe(`omnifft: warning: ${warnings[0].message}\n`);
      if (peaks)
        expect(peaks[0]).toMatchObject({ frequency: expect.closeTo(1000, 2), amplitude: expect.closeTo(0.5, 3) });
      expect(await omnifft(line)).toMatchObject({ status: 0, stderr });
    }
    await expectRefusal(`${line} --start 1`, 'lasts 0.999875 s; the file is shorter than its header says');
    for (const file of [tone(), tone({ arrange: sized(0) }), patched(tone(), 4, integer(-1, 4))]) {
      expect(await json(line, { 'a.wav': file })).toMatchObject({ duration: 1, warnings: [] });
    }
  },
);

test.each([
  ['is empty', ''],
  ['is not a WAV file', 'time,value\n0,1\n'],
  ['is not a WAV file', 'RIFF0000AVI LIST'],
  ['is not a WAV file: it begins with an ID3 tag, as an MP3 file does, and nothing follows', 'ID3\x04'],
  ['is not a WAV file: it begins with an ID3 tag, as an MP3 file does, and no RIFF', Buffer.concat([id3(3), note])],
  ['is not a WAV file: it does not begin', 'TAG,value\n'],
  ['is MP3, not WAV', MP3_FRAME],
  ['is MP3, not WAV', Buffer.concat([id3(4), Buffer.alloc(9), MP3_FRAME])],
  ['is FLAC, not WAV', Buffer.concat([id3(3), Buffer.from('fLaC')])],
  ['is FLAC, not WAV', 'fLaC'],
  ['holds IMA ADPCM', fileOf({ tag: 17, bits: 4 })],
  ['holds 16-bit samples of format 3', patched(fileOf(), 20, integer(3, 2))],
  ['is damaged: it has 0 channels', patched(fileOf(), 22, integer(0, 2))],
  ['is damaged: it has 3 channels at 0 Hz', patched(fileOf(), 24, integer(0, 4))],
  ['is damaged: 3 channels of 16 bits do not make a block of 4', patched(fileOf(), 32, integer(4, 2))],
  ['is damaged: its format chunk has only 8', patched(fileOf(), 16, integer(8, 4))],
  ['is damaged: it has no data chunk', patched(fileOf(), 36, integer(0, 4))],
  ['has no samples', fileOf({ length: 0, arrange: (format, data) => [format, data, chunk('LIST', note)] })],
  ['holds NaN in channel 2 at 0.5 s', wav([sine(1), (seconds) => (seconds < 0.5 ? 0 : NaN)], { tag: 3, bits: 32 })],
])('a file that %s gets one line', (cause, contents) =>
  expectRefusal('spectrum a.wav', `a.wav ${cause}`, { 'a.wav': contents }),
);

test('a missing file and a folder get one line', async () => {
  await expectRefusal('spectrum a.wav', 'cannot read a.wav: no such file');
  mkdirSync('a.wav');
  await expectRefusal('spectrum a.wav', 'a.wav is not a regular file');
});

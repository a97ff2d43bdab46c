// Finds where a WAV file's samples end. The size in the header cannot be trusted: a program that writes to a pipe
// cannot go back to fill it in, and a recording or a download may have been cut short.
import { type ByteSource, textAt } from './byte-source.js';
import { tagBytesAt } from './id3.js';

/** A file of RIFF chunks. */
export interface RiffFile extends ByteSource {
  /** The position of the RIFF header, which is after any ID3 tags. */
  readonly start: number;
  readonly isLittleEndian: boolean;
}

/** How far from the end of a file to search for metadata. It leaves room for a cover picture. */
const TRAILER_SEARCH_BYTES = 2 ** 20;
/** How the metadata that writers put after the samples can begin: with a chunk's name, or as a bare ID3 tag. */
const TRAILER_STARTS = /LIST|cue |id3 |ID3|TAG|fmt |fact|smpl|levl|bext|iXML|_PMX|JUNK/g;
/** No writer appends more chunks than this, and the limit keeps the search quick in a file that is full of names. */
const MAX_TRAILING_CHUNKS = 64;

export const isChunkAt = (file: ByteSource, position: number): boolean =>
  /^[\x20-\x7e]{4}$/.test(textAt(file, position, 4));

/** Where the chunk after one of `bytes` bytes begins. An odd size is followed by a zero, which some writers forget. */
export function nextChunkAt(file: ByteSource, offset: number, bytes: number): number {
  return (
    offset +
    bytes +
    (bytes % 2 === 1 && textAt(file, offset + bytes, 1) !== '' && !isChunkAt(file, offset + bytes) ? 1 : 0)
  );
}

/** How many bytes of samples there are from `offset`, where the header says that there are `stated`. */
export function sampleBytesIn(file: RiffFile, offset: number, stated: number): number {
  if (holdsOnlyMetadata(file, nextChunkAt(file, offset, stated))) return stated;
  // A recorder that was stopped abruptly leaves a size of 0. In a file that is really empty, a chunk comes next.
  if (stated === 0 && (chunkEndAt(file, offset) ?? Infinity) <= file.size) return 0;
  const present = trailerStart(file, offset) - offset;
  return stated === 0 || isPlaceholder(stated) ? present : Math.min(stated, present);
}

/**
 * True for the sizes that programs write when they do not know the length. A long recording outgrows such a size, and
 * is read past it. GStreamer, sox and arecord write 2³¹ or a little less, and ffmpeg writes 2³² − 1.
 */
function isPlaceholder(size: number): boolean {
  return size === 2e9 || [2 ** 31, 2 ** 32].some((limit) => size <= limit && size >= limit - 2 ** 16);
}

/**
 * Where the metadata at the end of the file begins, or the file's size if there is none. GStreamer appends its tags
 * even to a stream of unknown length, and read as samples they would be a loud click.
 */
function trailerStart(file: RiffFile, offset: number): number {
  // A writer that seeks back on a pipe, unaware that the seek failed, appends its corrected header.
  const copyAt = file.size - (offset - file.start);
  const hasCopy = copyAt >= offset && /^(RIF[FX]|RF64).{4}WAVE/s.test(textAt(file, copyAt, 12));
  const body = hasCopy ? { ...file, size: copyAt } : file;

  const from = Math.max(offset, body.size - TRAILER_SEARCH_BYTES);
  for (const { index } of textAt(body, from, body.size - from).matchAll(TRAILER_STARTS)) {
    if (holdsOnlyMetadata(body, from + index)) return from + index;
  }
  return body.size;
}

/** True if whole chunks and ID3 tags lead from a position exactly to the end of the file, as samples hardly could. */
function holdsOnlyMetadata(file: RiffFile, from: number): boolean {
  let position = from;
  for (let count = 0; position < file.size && count < MAX_TRAILING_CHUNKS; count++) {
    const tagBytes = tagBytesAt(file, position);
    if (tagBytes > 0 && position + tagBytes === file.size) return true;
    position = chunkEndAt(file, position) ?? Infinity;
  }
  return position === file.size;
}

/** The position after the chunk that begins at a position, or undefined if no chunk begins there. */
function chunkEndAt(file: RiffFile, position: number): number | undefined {
  if (position + 8 > file.size || !isChunkAt(file, position)) return undefined;
  const size = file.read(position + 4, 4);
  return nextChunkAt(file, position + 8, file.isLittleEndian ? size.readUInt32LE() : size.readUInt32BE());
}

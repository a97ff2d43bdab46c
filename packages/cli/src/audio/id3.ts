// Taggers that were written for MP3 put ID3 tags around other audio files too.
import { type ByteSource, textAt } from './byte-source.js';

const V1_BYTES = 128;
/** The size of a version 2 tag's header, and of its optional footer. */
const V2_HEADER_BYTES = 10;
const SCAN_BYTES = 2 ** 16;

/** The position of the first byte after any ID3 tags that the file begins with, and after the zeros that pad them. */
export function skipLeadingTags(file: ByteSource): number {
  let position = 0;
  for (let bytes = tagBytesAt(file, 0); bytes > 0; bytes = tagBytesAt(file, position)) {
    position = skipZeros(file, position + bytes);
  }
  return position;
}

/** The length of the ID3 tag that begins at a position, or 0 if no tag begins there. */
export function tagBytesAt(file: ByteSource, position: number): number {
  const header = textAt(file, position, V2_HEADER_BYTES);
  if (header.startsWith('TAG')) return V1_BYTES;
  if (!header.startsWith('ID3')) return 0;
  // The size has 7 bits in each byte. A set top bit shows that the writer stored a plain integer instead.
  const digits = [...Buffer.from(header.slice(6), 'latin1')];
  const base = digits.some((digit) => digit >= 128) ? 256 : 128;
  const bytes = V2_HEADER_BYTES + digits.reduce((total, digit) => total * base + digit, 0);
  return textAt(file, position + bytes, 3) === '3DI' ? bytes + V2_HEADER_BYTES : bytes;
}

/** Padding should be counted in a tag's size, but some writers leave it out. */
function skipZeros(file: ByteSource, from: number): number {
  for (let position = from; position < file.size; position += SCAN_BYTES) {
    const found = file.read(position, SCAN_BYTES).findIndex((byte) => byte !== 0);
    if (found >= 0) return position + found;
  }
  return file.size;
}

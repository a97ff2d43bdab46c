/** Reads the sample that starts at a byte, with full scale as 1. */
export type SampleReader = (view: DataView, at: number) => number;

export interface Encoding {
  /** For people, such as '24-bit PCM'. */
  readonly name: string;
  readonly read: SampleReader;
}

const [PCM, FLOAT, A_LAW, MU_LAW] = [1, 3, 6, 7];

/**
 * The encoding for a WAV format tag, or undefined if it is not supported. `bytes` is the size of the container of one
 * sample. A sample with fewer bits than its container fills the top bits, so only the container's size matters.
 */
export function encodingOf(tag: number, bytes: number, isLittleEndian: boolean): Encoding | undefined {
  const bits = 8 * bytes;
  if (tag === PCM && bytes <= 8) return { name: `${bits}-bit PCM`, read: integerReader(bytes, isLittleEndian) };
  if (tag === FLOAT && bits === 32)
    return { name: '32-bit float', read: (view, at) => view.getFloat32(at, isLittleEndian) };
  if (tag === FLOAT && bits === 64)
    return { name: '64-bit float', read: (view, at) => view.getFloat64(at, isLittleEndian) };
  if (tag === A_LAW && bits === 8) return { name: 'A-law', read: readALaw };
  if (tag === MU_LAW && bits === 8) return { name: 'µ-law', read: readMuLaw };
  return undefined;
}

function integerReader(bytes: number, isLittleEndian: boolean): SampleReader {
  if (bytes === 1) return (view, at) => view.getUint8(at) / 128 - 1;
  if (bytes === 2) return (view, at) => view.getInt16(at, isLittleEndian) / 2 ** 15;
  if (bytes === 3) {
    const [high, low] = isLittleEndian ? [2, 0] : [0, 1];
    return (view, at) => view.getInt8(at + high) / 2 ** 7 + view.getUint16(at + low, isLittleEndian) / 2 ** 23;
  }
  // Only the top 32 bits are read, since the analysis is in single precision, which keeps fewer.
  const top = isLittleEndian ? bytes - 4 : 0;
  return (view, at) => view.getInt32(at + top, isLittleEndian) / 2 ** 31;
}

// In G.711 a byte is a sign, 3 bits of exponent and 4 of significand, with some bits inverted.
function readALaw(view: DataView, at: number): number {
  const code = view.getUint8(at) ^ 0x55;
  const [exponent, step] = [(code >> 4) & 7, 16 * (code & 15) + 8];
  const size = exponent === 0 ? step : (256 + step) << (exponent - 1);
  return (code & 128 ? size : -size) / 2 ** 15;
}

function readMuLaw(view: DataView, at: number): number {
  const code = view.getUint8(at) ^ 0xff;
  const size = ((8 * (code & 15) + 132) << ((code >> 4) & 7)) - 132;
  return (code & 128 ? -size : size) / 2 ** 15;
}

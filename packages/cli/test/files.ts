// Writes WAV and .npy files by their specifications, sharing no code with the readers.
export const sine =
  (hertz, amplitude = 1) =>
  (seconds) =>
    amplitude * Math.sin(2 * Math.PI * hertz * seconds);

export function integer(value, bytes, isBig = false) {
  const buffer = Buffer.alloc(8);
  buffer.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)));
  return isBig ? buffer.subarray(0, bytes).reverse() : buffer.subarray(0, bytes);
}

export function chunk(name, body, { isBig = false, size = body.length, isPadded = true } = {}) {
  return Buffer.concat([
    Buffer.from(name),
    integer(size, 4, isBig),
    body,
    Buffer.alloc(isPadded ? body.length % 2 : 0),
  ]);
}

/** `signals` has a function of time for each channel. `arrange` may add chunks, or change those that it is given. */
export function wav(signals, options = {}) {
  const { rate = 8000, length = rate, bits = 16, bytes = Math.ceil(bits / 8), tag = 1, isExtensible = false } = options;
  const { container = 'RIFF', arrange = (format, data) => [format, data] } = options;
  const isBig = container === 'RIFX';
  const sample = (value) => {
    if (tag === 3) {
      const little = Buffer.from((bytes === 4 ? Float32Array : Float64Array).of(value).buffer);
      return isBig ? little.reverse() : little;
    }
    const whole = Math.round(value * 2 ** (bits - 1)) * 2 ** (8 * bytes - bits);
    return integer(bytes === 1 ? whole + 128 : whole, bytes, isBig);
  };
  const samples = Buffer.concat(
    Array.from({ length }, (_, at) => signals.map((signal) => sample(signal(at / rate)))).flat(),
  );
  const block = signals.length * bytes;
  const fields = [
    [isExtensible ? 0xfffe : tag, 2],
    [signals.length, 2],
    [rate, 4],
    [rate * block, 4],
    [block, 2],
    [isExtensible ? 8 * bytes : bits, 2],
    ...(isExtensible
      ? [
          [22, 2],
          [bits, 2],
          [0, 4],
          [tag, 4],
          [0, 2],
          [16, 2],
        ]
      : []),
  ].map(([value, size]) => integer(value, size, isBig));
  const format = Buffer.concat([...fields, Buffer.from(isExtensible ? '800000aa00389b71' : '', 'hex')]);
  const chunks = arrange(chunk('fmt ', format, { isBig }), chunk('data', samples, { isBig }), samples);
  return chunk(container, Buffer.concat([Buffer.from('WAVE'), ...chunks]), { isBig, isPadded: false });
}

export function npy(descr, shape, data, { version = 1, isFortran = false } = {}) {
  const text = `{'descr': '${descr}', 'fortran_order': ${isFortran ? 'True' : 'False'}, 'shape': (${shape},), }\n`;
  const start = [
    Buffer.from('\x93NUMPY', 'latin1'),
    Buffer.of(version, 0),
    integer(text.length, version === 1 ? 2 : 4),
  ];
  return Buffer.concat([...start, Buffer.from(text), data]);
}

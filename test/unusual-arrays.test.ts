import * as asynchronous from 'omnifft';
import * as synchronous from 'omnifft/sync';
import { describe, expect, test } from 'vitest';
import { detach, LOSSES, otherRealm, resizable, signalOf } from './programs/faults/support.js';

const realm = await otherRealm();
const INVALID = expect.objectContaining({ name: 'FFTError', code: 'INVALID_ARGUMENT' });
const isTyped = ArrayBuffer.isView;

/** A copy of an argument, with each typed array and each plain array in it changed. */
function rebuilt(value, typed, plain = (array) => array) {
  if (isTyped(value)) return typed(value);
  if (Array.isArray(value)) return plain(value.map((item) => rebuilt(item, typed, plain)));
  if (typeof value !== 'object') return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, rebuilt(item, typed, plain)]));
}

function placedIn(Memory, array) {
  const copy = new array.constructor(new Memory(array.byteLength + 16), 8, array.length);
  copy.set(array);
  return copy;
}

const UNUSUAL = {
  'another realm': (given) =>
    rebuilt(
      given,
      (array) => new realm[array.constructor.name](array),
      (array) => realm.Array.from(array),
    ),
  'an offset': (given) => rebuilt(given, (array) => placedIn(ArrayBuffer, array)),
  'shared memory': (given) => rebuilt(given, (array) => placedIn(SharedArrayBuffer, array)),
  'a resizable buffer': (given) => rebuilt(given, resizable),
};

const [x, doubles, taps] = [signalOf(12), signalOf(12, Float64Array), Float64Array.of(1, 2, 3, 2)];
const words = Uint32Array.of(1, 2, 3, 4);
const rows = [x.slice(0, 6), x.slice(6)];
const grid = { data: doubles, shape: [2, 3], dtype: 'complex128' };
const view = { data: x, shape: [2, 3], stride: [1, 4], offset: 1 };

const each = (names, ...calls) => names.split(' ').flatMap((name) => calls.map((given) => [name, given]));
const CALLS = [
  ...each('fft ifft rfft irfft hfft ihfft dct idct dst idst', [x], [[1, 2, 3, 4]]),
  ...each('fftn ifftn fft2 ifft2 irfftn irfft2', [grid, { s: [2, 4], axes: [0, 1] }]),
  ...each('rfftn rfft2 dctn idctn dstn idstn', [rows, { s: [2, 4], axes: [0, 1] }], [view]),
  ...each('convolve correlate', [rows, taps, { axes: [1] }]),
  ...each('stft', [x, { window: taps }], [x, { window: [1, 2, 1] }], [x, { nFft: 4, window: ['kaiser', 2] }]),
  ...each('istft', [grid, { window: taps }], [grid, { window: Float32Array.of(1, 2, 3, 2, 1) }]),
  ...each('hilbert hfft2 hfftn ihfft2 ihfftn magnitude power phase decibels', [rows], [view]),
  ...each('resample', [x, 5], [grid, 4]),
  ...each('fht ifht', [rows, 0.5, 1]),
  ...each('multiply', [grid, view]),
  ...each('channelize', [x, { channels: 2, taps }]),
  ...each('spectrogram melSpectrogram mfcc welch', [x, { window: taps }]),
  ...each('csd', [x, rows, { window: [1, 2, 1] }], [view, x]),
  ...each('getWindow', [['kaiser', 2], 4]),
  ...each('poisson', [rows, { spacing: [1, 2], boundary: ['neumann', 'dirichlet'] }]),
  ...each('ntt intt', [words, { modulus: 17 }], [Int16Array.of(-1, 2), { modulus: 17 }]),
  ...each('polymul', [words, [1, 2], { modulus: 17 }]),
  ...each('fftshift ifftshift', [grid, [1]], [rows, { axes: [0] }]),
  ...each('real', [x, [3, 4]], [[BigInt64Array.of(1n, 2n)]]),
  ...each('complex', [x, [2, 3]], [{ re: x, im: doubles }]),
];

function ranOnce({ planSync }, spec, input) {
  const subject = planSync(spec);
  subject.buffers().input.write(input);
  return { data: [...subject.runSync(input), ...subject.runSync(subject.buffers().input)] };
}

/** What takes arrays but is not a function of them. */
const USES = {
  convolver: ({ createConvolver }, kernel, block, output) => ({ data: createConvolver(kernel).process(block, output) }),
  channelizer: ({ createChannelizer }, options, block) => createChannelizer(options).process(block),
  stftStream: ({ createStft }, options, block) => createStft(options).process(block),
  istftStream({ createIstft }, options, spectra, output) {
    const count = createIstft(options).process(spectra, output);
    return { data: output, shape: [count] };
  },
  planned: ranOnce,
};
CALLS.push(
  ...each('convolver', [taps, x], [[1, 2], x, new Float32Array(12)]),
  ...each(
    'channelizer',
    [{ channels: 2, taps }, x],
    [
      { channels: 2, taps: [1, 2] },
      { ...grid, shape: [6] },
    ],
  ),
  ...each(
    'stftStream',
    [{ window: taps }, x],
    [
      { nFft: 2, complex: true },
      { ...grid, shape: [6] },
    ],
  ),
  ...each('istftStream', [{ window: taps }, x, new Float32Array(12)]),
  ...each(
    'planned',
    [{ kind: 'rfft', shape: [3, 4], axes: [0], inputStrides: [1, 3], outputStrides: [1, 2] }, x],
    [{ kind: 'convolve', shape: [12], kernel: taps, kernelShape: [4] }, x],
    [{ kind: 'stft', shape: [12], window: taps }, x],
    [{ kind: 'channelize', shape: [6], channels: 2, taps }, x],
  ),
);

test('every export that takes an array is tried', () => {
  const tried = [
    ...CALLS.map(([name]) => name),
    'planSync',
    'createConvolver',
    'createChannelizer',
    'createStft',
    'createIstft',
  ];
  const others = Object.keys(synchronous).filter((name) => !tried.includes(name));
  expect(others.filter((name) => !/freq$|offset$|Wisdom$/.test(name)).sort()).toEqual([
    'FFTError',
    'melFilters',
    'nextFastLen',
    'watchFallbacks',
  ]);
});

describe.each(Object.entries({ omnifft: asynchronous, 'omnifft/sync': synchronous }))('%s', (_, entry) => {
  const call = async (name, given) => {
    const result = await (entry[name] ?? USES[name].bind(null, entry))(...given);
    const { data, shape, dtype } = result.values ?? result;
    return { data: [...data], shape: shape && [...shape], dtype };
  };

  test.each(Object.keys(UNUSUAL))('gives the same for arrays of %s', async (kind) => {
    for (const [name, given] of CALLS) {
      expect(await call(name, UNUSUAL[kind](given)), name).toEqual(await call(name, given));
    }
  });

  test.each(['detached', 'out of bounds'])('refuses any one array that is %s', async (loss) => {
    const [copyOf, lose] = LOSSES[loss];
    for (const [name, given] of CALLS) {
      const arrays = [];
      rebuilt(given, (array) => arrays.push(array));
      for (const lost of arrays.filter(({ byteLength }) => byteLength >= 8)) {
        const spoilt = rebuilt(given, (array) => (array === lost ? lose(copyOf(array)) : array));
        await expect(call(name, spoilt), name).rejects.toEqual(INVALID);
      }
    }
  });

  test('has finished with every argument when it returns', async () => {
    for (const [name, given] of CALLS.filter(([name]) => name in entry && name !== 'real' && name !== 'complex')) {
      const copies = rebuilt(given, (array) => array.slice());
      const calling = call(name, copies);
      rebuilt(copies, detach);
      expect(await calling, name).toEqual(await call(name, given));
    }
  });
});

test('the message for a detached array says so', () => {
  expect(() => synchronous.fft(detach(x.slice()))).toThrow('a Float32Array whose buffer has been transferred');
});

test.each(['f32', 'f64'])('a resident buffer on js whose view has been transferred is refused, in %s', (precision) => {
  const subject = synchronous.planSync({ kind: 'fft', shape: [6], precision }, { backend: 'js' });
  const { input, output } = subject.buffers();
  const signal = input.read().fill(1);
  const expected = subject.runSync(signal);
  detach(output.view);
  const attempts = [
    () => subject.runSync(input, output),
    () =>
      subject.runSync(
        signal.map(() => 2),
        output,
      ),
    () => subject.runSync(output),
    () => synchronous.planSync({ kind: 'fft', shape: [6], precision }).runSync(output),
    () => output.read(),
    () => output.write(signal),
  ];
  for (const attempt of attempts) expect(attempt).toThrow(INVALID);
  expect(subject.runSync(signal, signal)).toEqual(expected);
});

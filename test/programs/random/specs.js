const NORMS = ['backward', 'ortho', 'forward'];
const MODULI = [2, 17, 257, 3329, 7681, 12289, 65537, 998244353, 2013265921, 2147483647, 4293918721, 4294967291];

/** Spread evenly over the logarithm, so that 1 and 2 come as often as lengths near the most. */
function lengthOf(dice, most) {
  const length = Math.floor((most + 1) ** (dice.noise() + 0.5));
  return dice.oneIn(4) ? 2 ** Math.floor(Math.log2(length)) : length;
}

function shapeOf(dice, elements, rank = dice.pick([1, 1, 2, 2, 3, 4])) {
  const shape = [];
  for (let left = elements; shape.length < rank; left = Math.floor(left / shape.at(-1)))
    shape.push(lengthOf(dice, left));
  return dice.shuffled(shape);
}

const axesOf = (dice, shape) => dice.shuffled([...shape.keys()]).slice(0, dice.between(1, shape.length));
const valuesOf = (dice, length) => Array.from({ length }, dice.noise);
const product = (lengths) => lengths.reduce((a, b) => a * b, 1);

/** Axes in any order, with gaps, reversed, and for an input repeated. */
function placed(dice, side, shape, mayRepeat = side === 'input') {
  if (dice.oneIn(2)) return {};
  const strides = [];
  let [step, offset] = [dice.between(1, 3), dice.between(0, 5)];
  for (const axis of dice.shuffled([...shape.keys()])) {
    strides[axis] = dice.pick([step, step, step, -step, mayRepeat ? 0 : step]);
    if (strides[axis] < 0) offset += step * (shape[axis] - 1);
    step = step * shape[axis] + dice.between(0, 2);
  }
  return { [`${side}Strides`]: strides, [`${side}Offset`]: offset };
}

const bothPlaced = (dice, from, to = from) => ({ ...placed(dice, 'input', from), ...placed(dice, 'output', to) });

function fourier(dice, elements, kind) {
  const shape = shapeOf(dice, elements);
  const axes = axesOf(dice, shape);
  const half = shape.with(axes.at(-1), (shape[axes.at(-1)] >> 1) + 1);
  const sides = { rfft: [shape, half], ihfft: [shape, half], irfft: [half, shape], hfft: [half, shape] }[kind];
  return {
    shape,
    axes,
    norm: dice.pick(NORMS),
    layout: dice.oneIn(4) ? 'split' : 'interleaved',
    ...(!sides && { realInput: dice.oneIn(4) }),
    ...bothPlaced(dice, ...(sides ?? [shape])),
  };
}

function trig(dice, elements) {
  const type = dice.between(1, 4);
  const shape = shapeOf(dice, elements).map((length) => Math.max(length, type === 1 ? 2 : 1));
  return {
    shape,
    axes: axesOf(dice, shape),
    type,
    norm: dice.pick(NORMS),
    orthogonalize: dice.oneIn(2),
    ...bothPlaced(dice, shape),
  };
}

function convolution(dice, elements) {
  const signalShape = shapeOf(dice, elements >> 2, dice.between(1, 3));
  const axes = axesOf(dice, signalShape);
  const smaller = signalShape.map((length, axis) =>
    axes.includes(axis) ? lengthOf(dice, length) : dice.pick([1, length]),
  );
  const [shape, kernelShape] = dice.oneIn(4) ? [smaller, signalShape] : [signalShape, smaller];
  const complex = dice.oneIn(2);
  const kernel = dice.oneIn(2) ? valuesOf(dice, product(kernelShape) * (complex ? 2 : 1)) : undefined;
  const method = dice.pick(['fft', 'fft', 'direct']);
  return { shape, kernelShape, axes, complex, kernel, method, mode: dice.pick(['full', 'same', 'valid']) };
}

function shortTime(dice, elements) {
  const nFft = 1 + lengthOf(dice, elements >> 4);
  return {
    shape: [...dice.pick([[], [], [2], [1, 3]]), nFft + dice.between(0, 3 * nFft)],
    nFft,
    hop: dice.between(Math.ceil(nFft / 8), Math.ceil(nFft / 2)),
    center: dice.oneIn(2),
    window: dice.pick(['rect', 'hann', 'hamming', ['kaiser', 3], valuesOf(dice, nFft).map((value) => value + 1)]),
  };
}

function features(dice, elements, kind) {
  const framing = {
    ...shortTime(dice, elements),
    padMode: dice.pick(['constant', 'reflect', 'edge']),
    padEnd: dice.oneIn(2),
  };
  const power = dice.between(1, 2);
  if (kind === 'spectrogram') return { ...framing, power, complex: dice.oneIn(3) };
  // The first filter starts below 0 Hz, so that it covers a bin of even the shortest frame.
  const bands = { ...framing, power, nMels: dice.between(1, 12), fMin: -100, norm: null };
  // The logarithm of a band that is faint by chance would magnify its rounding error, so the range is limited.
  return kind === 'mfcc' ? { ...bands, nMfcc: dice.between(1, 12), topDb: 20 } : bands;
}

function welch(dice, elements) {
  const { shape, nFft, hop } = shortTime(dice, elements);
  return {
    shape,
    frameLength: nFft,
    nFft: nFft + dice.pick([0, 0, 5]),
    hop,
    // A line fits a very short frame almost exactly, which would leave only rounding errors.
    detrend: nFft < 8 ? false : dice.pick(['constant', 'linear', false]),
    average: dice.pick(['mean', 'median']),
    complex: dice.oneIn(3),
  };
}

function channelize(dice, elements) {
  const channels = lengthOf(dice, elements >> 4);
  return {
    // The default taps of a very short signal are all near zero.
    ...(dice.oneIn(3)
      ? { shape: [dice.between(9 * channels, 12 * channels)] }
      : {
          shape: shapeOf(dice, elements >> 3, dice.between(1, 2)),
          taps: valuesOf(dice, dice.between(1, 9 * channels)),
        }),
    channels,
    realInput: dice.oneIn(2),
  };
}

function poisson(dice, elements) {
  const shape = shapeOf(dice, Math.min(elements, 512), dice.between(1, 3));
  const boundary = shape.map(() => dice.pick(['periodic', 'neumann', 'dirichlet']));
  // A repeated input lacks the slow modes, in which the solver would magnify nothing but rounding errors.
  return {
    shape,
    boundary,
    spacing: shape.map(() => dice.pick([0.25, 0.3, 0.5])),
    ...placed(dice, 'input', shape, false),
    ...placed(dice, 'output', shape),
  };
}

function hilbert(dice, elements) {
  const shape = shapeOf(dice, elements);
  return { shape, axis: dice.between(0, shape.length - 1) };
}

function resample(dice, elements) {
  const { shape, axis } = hilbert(dice, elements >> 1);
  // A much shorter result would be small beside the signal, and so beside the signal's rounding errors.
  return { shape, axis, num: dice.between(1 + (shape[axis] >> 2), 3 * shape[axis]), complex: dice.oneIn(2) };
}

function hankel(dice, elements) {
  const shape = shapeOf(dice, elements);
  return { shape, dln: 1, mu: dice.pick([0, 0.5, 2]), offset: 0.25, bias: dice.pick([0, 0.5 / shape.at(-1)]) };
}

function ntt(dice, elements) {
  const modulus = dice.pick(MODULI);
  const negacyclic = modulus > 2 && dice.oneIn(2);
  const hasRoot = (length) => (modulus - 1) % (negacyclic ? 2 * length : length) === 0;
  const shape = shapeOf(dice, elements);
  const axes = axesOf(dice, shape);
  for (const axis of axes) while (!hasRoot(shape[axis])) shape[axis]--;
  return { shape, axes, modulus, negacyclic, ...bothPlaced(dice, shape) };
}

function polymul(dice, elements) {
  const wrap = dice.pick(['none', 'cyclic', 'negacyclic']);
  const length = lengthOf(dice, elements >> 4);
  const batch = () => dice.pick([[], [], [1], [3], [2, 1]]);
  const otherLength = wrap === 'none' ? lengthOf(dice, elements >> 4) : length;
  return { shape: [...batch(), length], otherShape: [...batch(), otherLength], modulus: dice.pick(MODULI), wrap };
}

const each = (kinds, draw) => Object.fromEntries(kinds.map((kind) => [kind, draw]));

/** For each kind, what draws the rest of a spec of at most about so many elements. */
export const FLOAT_KINDS = {
  ...each(['fft', 'ifft', 'rfft', 'irfft', 'hfft', 'ihfft'], fourier),
  ...each(['dct', 'idct', 'dst', 'idst'], trig),
  ...each(['convolve', 'correlate'], convolution),
  ...each(['stft', 'istft'], shortTime),
  channelize,
  ...each(['spectrogram', 'melSpectrogram', 'mfcc'], features),
  ...each(['welch', 'csd'], welch),
  poisson,
  hilbert,
  resample,
  ...each(['fht', 'ifht'], hankel),
};
export const MODULAR_KINDS = { ntt, intt: ntt, polymul };

import { unitRoot } from '../../math/roots.js';
import { checkChoice, checkNumbers, invalid } from '../../support/checks.js';

/** A window's height at point `at` of `length`. All are periodic, as scipy's `get_window` makes them. */
type Shape = (at: number, length: number, parameter: number) => number;

function cosines(...weights: number[]): Shape {
  return (at, length) =>
    weights.reduce((total, weight, term) => total + (-1) ** term * weight * unitRoot(length, term * at)[0], 0);
}

/** The distance from the window's centre, which is 0 in the middle and 1 at the ends. */
const offCentre = (at: number, length: number): number => Math.abs(2 * at - length) / length;

/** The modified Bessel function I₀, whose series has only positive terms. */
function bessel(x: number): number {
  let total = 1;
  for (let order = 1, term = 1; term > total * 1e-17; order++) {
    term *= (x / (2 * order)) ** 2;
    total += term;
  }
  return total;
}

export const kaiser: Shape = (at, length, beta) =>
  bessel(beta * Math.sqrt(1 - offCentre(at, length) ** 2)) / bessel(beta);

const PLAIN = {
  rect: () => 1,
  boxcar: () => 1,
  hann: (at, length) => unitRoot(2 * length, at)[1] ** 2,
  hamming: /* @__PURE__ */ cosines(0.54, 0.46),
  blackman: /* @__PURE__ */ cosines(0.42, 0.5, 0.08),
  blackmanharris: /* @__PURE__ */ cosines(0.35875, 0.48829, 0.14128, 0.01168),
  nuttall: /* @__PURE__ */ cosines(0.3635819, 0.4891775, 0.1365995, 0.0106411),
  flattop: /* @__PURE__ */ cosines(0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368),
  bartlett: (at, length) => 1 - offCentre(at, length),
  cosine: (at, length) => -unitRoot(4 * (length + 1), 2 * at + 1)[1],
} satisfies Record<string, Shape>;

const TUNABLE = {
  kaiser: { shape: kaiser, what: 'beta, from 0 to 700', allows: (beta) => beta >= 0 && beta <= 700 },
  tukey: {
    shape(at, length, alpha) {
      const fromEnd = 1 - offCentre(at, length);
      return fromEnd >= alpha ? 1 : Math.sin((Math.PI * fromEnd) / (2 * alpha)) ** 2;
    },
    what: 'the tapered share, from 0 to 1',
    allows: (alpha) => alpha >= 0 && alpha <= 1,
  },
  gaussian: {
    shape: (at, length, deviation) => Math.exp(-(((at - length / 2) / deviation) ** 2) / 2),
    what: 'the standard deviation in samples, above 0',
    allows: (deviation) => deviation > 0,
  },
} satisfies Record<string, { shape: Shape; what: string; allows(parameter: number): boolean }>;

/** A window, given by its name, by a name with a parameter, or by its values. */
export type Window = keyof typeof PLAIN | readonly [keyof typeof TUNABLE, number] | ArrayLike<number>;

/** The number of values, for a window that is given by them. */
export function windowLength(window: unknown): number | undefined {
  const list = window as ArrayLike<unknown> | null | undefined;
  return typeof list === 'object' && typeof list?.[0] === 'number' ? list.length : undefined;
}

/**
 * Computes a window's values. If fewer than `length` values are given, they are centred among zeros. `option` is the
 * name by which the caller knows the length. A symmetric window is a periodic one of one point fewer, with its end point.
 */
export function windowOf(window: Window, length: number, option: string, symmetric = false): Float64Array {
  const sample = (shape: Shape, parameter: number): Float64Array => sampled(shape, length, parameter, symmetric);
  if (typeof window === 'string') {
    if (Object.hasOwn(TUNABLE, window)) throw invalid('window', `['${window}', its parameter]`, window);
    return sample(PLAIN[checkChoice('window', window, Object.keys(PLAIN) as (keyof typeof PLAIN)[])], 0);
  }
  if (Array.isArray(window) && typeof window[0] === 'string') {
    const [name, parameter] = window;
    const { shape, what, allows } = TUNABLE[checkChoice('window[0]', name, ['kaiser', 'tukey', 'gaussian'])];
    if (window.length === 2 && typeof parameter === 'number' && allows(parameter)) return sample(shape, parameter);
    throw invalid('window', `['${name}', ${what}]`, window);
  }
  const given = checkNumbers('window', window);
  if (given.length > length) throw invalid('window', `no longer than ${option}, ${length}`, window);
  const values = new Float64Array(length);
  values.set(given, (length - given.length) >> 1);
  return values;
}

/** Every call on a signal of a new length asks for its window again, which can take longer than the transform. */
let latest: { readonly shape: Shape; readonly key: string; readonly values: Float64Array } | undefined;
const LONGEST_REMEMBERED = 2 ** 16;

function sampled(shape: Shape, length: number, parameter: number, symmetric: boolean): Float64Array {
  const key = `${length} ${parameter} ${symmetric}`;
  if (latest?.shape === shape && latest.key === key) return latest.values.slice();
  const values = new Float64Array(length).map((_, at) =>
    length === 1 ? 1 : shape(at, length - Number(symmetric), parameter),
  );
  if (length <= LONGEST_REMEMBERED) latest = { shape, key, values: values.slice() };
  return values;
}

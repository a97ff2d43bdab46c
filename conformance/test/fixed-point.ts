// Complex arithmetic on integers scaled by 2^BITS. It shares nothing with the oracle, not even the value of π.
const BITS = 192n;
const ONE = 1n << BITS;

function arctanOfInverse(x) {
  let sum = 0n;
  for (let power = ONE / x, odd = 1n; power !== 0n; power /= -x * x, odd += 2n) sum += power / odd;
  return sum;
}

const PI = 16n * arctanOfInverse(5n) - 4n * arctanOfInverse(239n);

export const fixed = (value) => BigInt(Math.round(value * 2 ** Number(BITS)));

export const times = ([a, b], [c, d]) => [(a * c - b * d) >> BITS, (a * d + b * c) >> BITS];

export const plus = ([a, b], [c, d]) => [a + c, b + d];

/** exp(2πi·numerator/denominator), by its series. */
export function turn(numerator, denominator) {
  const angle = (2n * PI * BigInt(numerator % denominator)) / BigInt(denominator);
  let [sum, term] = [
    [0n, 0n],
    [ONE, 0n],
  ];
  for (let degree = 1n; degree < 120n; degree++) {
    sum = plus(sum, term);
    term = times(term, [0n, angle / degree]);
  }
  return sum;
}

/** Σ values[j]·root^j. */
export const polynomial = (values, root) => values.reduceRight((sum, value) => plus(times(sum, root), value), [0n, 0n]);

export const fromInterleaved = (values) =>
  Array.from({ length: values.length / 2 }, (_, at) => [fixed(values[2 * at]), fixed(values[2 * at + 1])]);

export const fromWide = (wide, at) => [0, 2].map((part) => fixed(wide[4 * at + part]) + fixed(wide[4 * at + part + 1]));

export function relativeDistance(actual, expected) {
  const energy = (values) => Number(values.reduce((sum, [re, im]) => sum + re * re + im * im, 0n));
  const differences = actual.map(([re, im], at) => [re - expected[at][0], im - expected[at][1]]);
  return Math.sqrt(energy(differences) / energy(expected));
}

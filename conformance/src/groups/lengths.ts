import type { Kind } from '../definition.js';
import { againstOracle, type Group, MAIN_KINDS, type Scenario } from '../harness/scenario.js';

function ofLengths(lengths: readonly number[], kinds: readonly Kind[] = MAIN_KINDS): Scenario[] {
  return lengths.flatMap((length) => kinds.map((kind) => againstOracle({ kind, shape: [length] })));
}

export const smallLengths: Group = {
  name: 'small-lengths',
  scenarios: () => ofLengths(Array.from({ length: 256 }, (_, index) => index + 1)),
};

const POWERS_OF_TWO = [9, 10, 11, 12, 13, 14, 15, 16, 17, 20].map((exponent) => 2 ** exponent);
const SMOOTH = [360, 1000, 7 ** 4, 13 ** 3, 5 ** 6, 2 * 3 * 5 * 7 * 11 * 13, 44100, 48000, 3 ** 10, 3 * 2 ** 15];
const PRIMES = [
  257, 1009,
  // 2879, 1439, 719, 359, 179 and 89 are each one more than twice the next, the worst case for Rader's algorithm.
  2879, 10007,
  // From here on, the square of an index overflows 32 bits. 65543 − 1 is twice a prime.
  65537, 65543,
];
const WITH_LARGE_FACTORS = [17 * 19, 37 ** 2, 2 * 1009, 3 * 1009, 64 * 127, 251 * 257, 2 * 65537];

export const largeLengths: Group = {
  name: 'large-lengths',
  scenarios: () => [
    ...ofLengths([...SMOOTH, ...PRIMES, ...WITH_LARGE_FACTORS, ...POWERS_OF_TWO]),
    // The oracle is slowest on these lengths, so each is run in only one or two of the kinds.
    ...ofLengths([2 ** 18], ['ifft', 'rfft']),
    ...ofLengths([2 ** 19], ['fft', 'irfft']),
    ...ofLengths([10 ** 6], ['ifft']),
    ...ofLengths([3 ** 4 * 5 ** 3 * 7 ** 2], ['rfft', 'irfft']),
    ...ofLengths([719 * 727], ['fft', 'irfft']),
    ...ofLengths([2 ** 20 - 3], ['fft', 'rfft']),
  ],
};

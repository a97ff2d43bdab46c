import { runConformance } from '@omnifft/conformance';
import { js } from '@omnifft/js';
import { expect, test } from 'vitest';
import { polynomialProduct, standardRoot, transform } from '../src/modular/oracle.js';
import { withRun } from './wrappers.js';

const WIDE = 4293918721;

test('the standard roots are those of the literature', () => {
  expect([998244353, 12289, 8380417, WIDE].map((prime) => standardRoot(prime - 1, prime))).toEqual([3, 11, 10, 19]);
});

test('the oracle agrees with BigInt on the largest words', () => {
  const signal = Uint32Array.of(2 ** 32 - 1, WIDE - 1, 0, 2 ** 31 + 12345);
  const [modulus, root] = [BigInt(WIDE), BigInt(standardRoot(8, WIDE))];
  const valueAt = (polynomial, bin) =>
    [...polynomial].reduce((total, word, at) => total + BigInt(word) * root ** BigInt(at * (2 * bin + 1)), 0n) %
    modulus;
  const spec = { shape: [4], modulus: WIDE };
  const spectrum = transform({ ...spec, negacyclic: true }, signal);
  const square = polynomialProduct({ ...spec, wrap: 'negacyclic' }, signal, signal);
  for (const bin of signal.keys()) {
    expect(BigInt(spectrum[bin])).toBe(valueAt(signal, bin));
    expect(valueAt(square, bin)).toBe(valueAt(signal, bin) ** 2n % modulus);
  }
});

const FAULTS = [
  ['one word not fully reduced', 'accuracy', (_, output, modulus) => output.set([output[5] + modulus], 5)],
  [
    'a write past the output',
    'guard-zones',
    (_, output) => new Uint32Array(output.buffer).fill(0, output.byteOffset / 4 + output.length),
  ],
  [
    'an input reduced where it lies',
    'input-preserved',
    (input, _, modulus) => input.set(input.map((word) => word % modulus)),
  ],
];

test.each(FAULTS)('%s is caught', async (_, check, corrupt) => {
  const backend = withRun(js, (plan) => (input, output, run) => {
    run();
    corrupt(input, output, plan.arithmetic.modulus);
  });
  const { cases } = await runConformance(backend, { filter: ({ name }) => /^(ntt 128|polymul 761) /.test(name) });
  expect(cases.map(({ failure }) => failure?.check)).toEqual([check, check, check]);
});

import { describe, expect, test } from 'vitest';
import * as omnifft from '../src/index.js';
import * as sync from '../src/sync.js';
import { expectFailure } from './support.js';

const entries = { omnifft, sync };
const four = [1, 2, 3, 4];
const grid = [four, four];
const data = Float64Array.from(four);
const cyclic = [];
cyclic.push(cyclic);
const cyclicLater = [[1, 2]];
cyclicLater.push(cyclicLater);
const sparse = Object.assign(new Array(3), { 0: 1, 2: 3 });
const detached = new Float32Array(4);
structuredClone(detached.buffer, { transfer: [detached.buffer] });

const invalid = [
  ['fft', [], undefined, /at least one value; received \[\]/],
  ['fft', [[], []], { n: 4 }, /x\[0\] must be an array of at least one value/],
  ['fft', detached, undefined, /received a Float32Array whose buffer has been transferred/],
  ['fft', [[1, 2], [3]], undefined, /x\[1\] must be an array of length 2.*received \[3\]/],
  ['fft', [[1, 2], 3], undefined, /x\[1\] must be an array of length 2.*received 3/],
  ['fft', [1, [2]], undefined, /x\[1\] must be a number; received \[2\]/],
  ['fft', sparse, undefined, /x\[1\] must be a number; received undefined/],
  ['fft', new Array(2 ** 30), undefined, /x\[0\] must be a number; received undefined/],
  ['fft', cyclic, undefined, /contains itself/],
  ['fft', cyclicLater, undefined, /x\[1\]\[0\] must be a number/],
  ['fft', [1, 2, '3'], { n: 2 }, /x\[2\] must be a number; received '3'/],
  ['fft', [1n, 2n], undefined, /received 1n/],
  ['fft', [1, null], undefined, /received null/],
  ...[undefined, null, 5, '1234', {}, new ArrayBuffer(8), new DataView(data.buffer)].map((x) => [
    'fft',
    x,
    undefined,
    /x must be a typed array/,
  ]),
  ['fft', { re: four, im: four }, undefined, /complex\(\{ re, im \}\)/],
  ['fft', { data, shape: [4] }, undefined, /x.dtype must be one of 'float32'/],
  ['fft', { data, shape: [4], dtype: 'float32' }, undefined, /Float32Array for dtype 'float32'; received Float64Array/],
  ['fft', { data, shape: [4], dtype: 'complex128' }, undefined, /length 8.*received Float64Array\(4\)/],
  ['fft', { data, shape: [2, 2], strides: [1, 2], dtype: 'float64' }, undefined, /row-major.*received \[1, 2\]/],
  ['fft', { data, shape: [4], stride: [2], offset: 0 }, undefined, /4 values of data; it reaches from 0 to 6/],
  ['fft', { data, shape: [4], stride: [-1], offset: 2 }, undefined, /reaches from -1 to 2/],
  ['fft', { data, shape: [2, 2], stride: [1], offset: 0 }, undefined, /one stride for each axis/],
  ['fft', { data, shape: [2], stride: [1], offset: 0, dtype: 'complex128' }, undefined, /real in a strided view/],
  ['fft', { data: [1, 'a'], shape: [2], stride: [1], offset: 0 }, undefined, /x.data\[1\] must be a number/],
  ...[0, -1, 2.5, '4', null, Number.NaN, Number.POSITIVE_INFINITY].map((n) => [
    'fft',
    four,
    { n },
    /n must be an integer of at least 1/,
  ]),
  ['fft', four, 8, /options must be an object; received 8/],
  ['fft', four, { axis: 1 }, /from -1 to 0.*received 1/],
  [
    'fft',
    four,
    { axes: [0] },
    /unknown key 'axes'.*n, axis, norm, backend, memoryLimit, signal, onProgress, precision/,
  ],
  ['fft', four, { norm: 'orthonormal' }, /'ortho'.*received 'orthonormal'/],
  ['fft', four, { precision: 'double' }, /'f64'.*received 'double'/],
  ['fft', four, { backend: 'wsam' }, /'auto', 'wasm', 'js'.*; received 'wsam'/],
  ['fft', four, { backend: {} }, /backend.name/],
  ['rfft', sync.complex(four), undefined, /must be real.*received 'complex128'/],
  ['ihfft', sync.complex(four), undefined, /must be real/],
  ['rfftn', sync.complex(four), undefined, /must be real/],
  ['irfft', [1], undefined, /n must be given/],
  ['fft2', four, undefined, /rank 2 or more.*received \[4\]/],
  ['fft2', grid, { s: [3] }, /one length for each of axes \[0, 1\]; received \[3\]/],
  ['fftn', grid, { n: 4 }, /unknown key 'n'/],
  ['fftn', grid, { s: [2, 2, 2] }, /rank of x, 2; received \[2, 2, 2\]/],
  ['fftn', grid, { s: [2, 0] }, /s\[1\].*received 0/],
  ['fftn', grid, { axes: [1, -1] }, /distinct/],
  ['rfftn', grid, { axes: [] }, /axes must be a list of at least one/],
];

const tooLarge = [
  ['fft', four, { n: 2 ** 40 }, /1099511627776 elements; the limit is 2147483647/],
  ['fft', four, { n: 2 ** 29 }, /8589934592 bytes; the limit is \d+ on wasm, \d+ on js/],
  ['rfft', Float32Array.from(four), { n: 2 ** 29 }, /the limit is/],
  ['irfft', four, { n: 2 ** 29, backend: 'js' }, /the limit is \d+ on js$/],
  ['fftn', grid, { s: [1e6, 1e6] }, /the limit is/],
  ['fft', new Array(2 ** 15).fill(new Float64Array(2 ** 15)), undefined, /the limit is \d+ on wasm/],
  ['fft', { data, shape: [2 ** 30], stride: [0], offset: 0 }, undefined, /the limit is \d+ on wasm/],
  ['fft', Array.from({ length: 33 }).reduce((inner) => [inner], 1), undefined, /33 axes; the limit is 32/],
];

describe.each([
  ['INVALID_ARGUMENT', invalid],
  ['TOO_LARGE', tooLarge],
])('%s', (code, cases) => {
  test.each(cases)('%s, case %#', async (name, x, options, message) => {
    const before = process.memoryUsage().arrayBuffers;
    expectFailure(() => entries.sync[name](x, options), code, message);
    await expect(entries.omnifft[name](x, options)).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 20);
  });
});

const JUNK = [null, Number.NaN, -1, 0.5, 1n, 'x', Symbol('x'), {}, Object.create(null), [null], [[]], () => 1];
const PLACED = 'inputStrides inputOffset outputStrides outputOffset';

test.each([
  [{ kind: 'fft' }, `axes precision norm order layout realInput ${PLACED}`],
  [{ kind: 'dct' }, `type axes precision norm orthogonalize ${PLACED}`],
  [{ kind: 'convolve', kernel: [1] }, 'kernel kernelShape mode method axes complex precision'],
  [{ kind: 'convolve', kernelShape: [1] }, 'kernel kernelShape'],
  [{ kind: 'stft', nFft: 4 }, 'nFft frameLength hop window center padMode padEnd complex precision'],
  [{ kind: 'istft', nFft: 4 }, 'nFft frameLength hop window center padMode padEnd complex frames precision'],
  [{ kind: 'hilbert' }, 'precision'],
  [{ kind: 'resample', num: 3 }, 'num complex precision'],
  [{ kind: 'channelize', channels: 2 }, 'channels taps realInput precision'],
  [{ kind: 'poisson' }, `boundary precision ${PLACED}`],
  [{ kind: 'ntt', modulus: 17 }, `axes modulus root negacyclic ${PLACED}`],
  [{ kind: 'polymul', modulus: 17 }, 'otherShape modulus wrap'],
])('no field of %j takes junk', (spec, fields) => {
  for (const field of ['kind', 'shape', ...fields.split(' ')]) {
    for (const junk of JUNK) {
      expectFailure(() => sync.planSync({ shape: [4], ...spec, [field]: junk }), 'INVALID_ARGUMENT', new RegExp(field));
    }
  }
});

test.each([
  ['fft', 'n norm precision backend memoryLimit signal'],
  ['rfftn', 'norm precision'],
  ['dct', 'type n norm orthogonalize precision'],
  ['hilbert', 'n precision'],
  ['stft', 'nFft frameLength hop window center padMode padEnd complex precision'],
  ['poisson', 'boundary precision'],
])('a plan in the cache lets no junk into the options of %s', (name, options) => {
  entries.sync[name](four);
  for (const option of options.split(' ')) {
    for (const junk of JUNK) {
      expectFailure(() => entries.sync[name](four, { [option]: junk }), 'INVALID_ARGUMENT', new RegExp(option));
    }
  }
});

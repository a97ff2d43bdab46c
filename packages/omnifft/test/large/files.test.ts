import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { endianness, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readNpy, transformFile, writeNpy } from 'omnifft/node';
import * as sync from 'omnifft/sync';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { countOf, indicesOf, noise } from '../support.js';
import { accountingBackend, relativeError, smallBackend } from './support.js';

let folder: string;
let input: string;
let output: string;
beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), 'omnifft-test-'));
  [input, output] = ['in.npy', 'out.npy'].map((name) => join(folder, name));
});
afterEach(() => fs.rmSync(folder, { recursive: true }));

const SETTERS = {
  b1: 'Uint8',
  i1: 'Int8',
  u1: 'Uint8',
  i2: 'Int16',
  u2: 'Uint16',
  i4: 'Int32',
  u4: 'Uint32',
  i8: 'BigInt64',
  u8: 'BigUint64',
  f4: 'Float32',
  f8: 'Float64',
  c8: 'Float32',
  c16: 'Float64',
};

function headerOf(text, version = 1) {
  const length = Buffer.alloc(version === 1 ? 2 : 4);
  length.writeUInt16LE(text.length);
  return Buffer.concat([Buffer.from('\x93NUMPY', 'latin1'), Buffer.of(version, 0), length, Buffer.from(text)]);
}

/** A file as numpy's format describes it, made with none of the code under test. `values` are row-major. */
function encode(descr, shape, values, { version = 1, isFortran = false } = {}) {
  const setter = SETTERS[descr.slice(1)];
  const [width, bytes] = [descr[1] === 'c' ? 2 : 1, Number(setter.match(/\d+/)) / 8];
  const view = new DataView(new ArrayBuffer(values.length * bytes));
  for (const [at, index] of indicesOf(shape).entries()) {
    const stored = isFortran ? index.reduceRight((flat, i, axis) => flat * shape[axis] + i, 0) : at;
    for (let part = 0; part < width; part++) {
      const value = values[width * at + part];
      view[`set${setter}`](
        (width * stored + part) * bytes,
        setter[0] === 'B' ? BigInt(value) : value,
        descr[0] !== '>',
      );
    }
  }
  const text = `{'shape': (${shape.join(', ')},), 'descr': '${descr}', 'fortran_order': ${isFortran ? 'True' : 'False'}}\n`;
  return Buffer.concat([headerOf(text, version), Buffer.from(view.buffer)]);
}

const SMALL = { backend: smallBackend(2048) };
const volume = sync.complex(Float32Array.from(noise(2 * 16 * 12 * 20)), [16, 12, 20]);
const listing = () => fs.readdirSync(folder).sort();

describe('every type, in either byte order and either axis order', () => {
  test.each(Object.keys(SETTERS).map((code, at) => [code, 1 + (at % 3)]))('%s in version %d', async (code, version) => {
    const shape = [6, 5, 14];
    const isComplex = code[0] === 'c';
    const whole = (value) => Math.round(code === 'b1' ? value + 0.5 : 200 * value + (code[0] === 'u' ? 100 : 0)) + 0;
    const values = noise(countOf(shape) * (isComplex ? 2 : 1)).map((value) =>
      /^[fc]/.test(code) ? value : whole(value),
    );
    const expected = sync.fftn((isComplex ? sync.complex : sync.real)(values, shape));
    const isSingle = code === 'f4' || code === 'c8';
    for (const [order, isFortran] of [
      ['<', false],
      ['>', true],
      ['<', true],
    ]) {
      fs.writeFileSync(input, encode(order + code, shape, values, { version, isFortran }));
      const read = await readNpy(input);
      expect([read.shape, [...read.data]]).toEqual([shape, [...values]]);
      const result = await transformFile(input, output, { kind: 'fft' }, { ...SMALL, overwrite: true });
      expect(result).toMatchObject({ shape, dtype: isSingle ? 'complex64' : 'complex128', backend: 'small' });
      expect(relativeError((await readNpy(output)).data, expected.data)).toBeLessThan(isSingle ? 7e-7 : 2e-15);
    }
  });

  test('halves', async () => {
    const header = headerOf("{'descr': '>f2', 'fortran_order': False, 'shape': (2L,)}");
    fs.writeFileSync(input, Buffer.concat([header, Buffer.of(0x3c, 0, 0xc1, 0)]));
    expect([...(await readNpy(input)).data]).toEqual([1, -2.5]);
  });
});

test.skipIf(endianness() === 'BE')('writeNpy gives the bytes that numpy.save does', async () => {
  await writeNpy(output, Float32Array.of(1, -2));
  const text = "{'descr': '<f4', 'fortran_order': False, 'shape': (2,), }";
  const expected = Buffer.concat([headerOf(`${text.padEnd(117)}\n`), Buffer.of(0, 0, 0x80, 0x3f, 0, 0, 0, 0xc0)]);
  expect(fs.readFileSync(output)).toEqual(expected);
});

test.each([
  ['rfftn', { kind: 'rfft' }, [10, 9, 14], {}],
  ['irfftn', { kind: 'irfft', shape: [10, 9, 27] }, [10, 9, 14], { s: [10, 9, 27] }],
  ['irfftn', { kind: 'irfft', axes: [1, 0] }, [10, 90], { axes: [1, 0] }],
  ['ifft', { kind: 'ifft', norm: 'ortho' }, [3000], { norm: 'ortho' }],
  ['rfft', { kind: 'rfft' }, [3000], {}],
  ['irfft', { kind: 'irfft' }, [1501], {}],
  ['dctn', { kind: 'dct', type: 4, precision: 'f32' }, [30, 40], { type: 4, precision: 'f32' }],
  ['poisson', { kind: 'poisson', boundary: 'neumann' }, [10, 9, 14], { boundary: 'neumann' }],
  ['poisson', { kind: 'poisson' }, [10, 9, 14], {}],
])('%s as %j of %j', async (name, spec, shape, options) => {
  const isComplex = /^i/.test(name);
  const values = noise(countOf(shape) * (isComplex ? 2 : 1));
  const expected = { ...sync }[name]((isComplex ? sync.complex : sync.real)(values, shape), options);
  for (const [isFortran, backend] of [
    [false, SMALL.backend],
    [true, [SMALL.backend, accountingBackend()]],
  ]) {
    fs.writeFileSync(input, encode(isComplex ? '<c16' : '<f8', shape, values, { isFortran }));
    await transformFile(input, output, spec, { backend, overwrite: true });
    const result = await readNpy(output);
    expect([result.shape, result.dtype]).toEqual([expected.shape, expected.dtype]);
    expect(relativeError(result.data, expected.data)).toBeLessThan(spec.precision ? 7e-7 : 4e-15);
    expect(listing()).toEqual(['in.npy', 'out.npy']);
  }
});

describe('a file that cannot be used gets one error, and no output', () => {
  const good = encode('<f4', [4, 4], noise(16));
  const described = (descr, shape) => headerOf(`{'descr': ${descr}, 'fortran_order': False, 'shape': ${shape}}`);
  test.each([
    ['empty', Buffer.alloc(0), /is not a \.npy file/],
    ['a zip archive', Buffer.from('PK\x03\x04 and so on'), /is not a \.npy file/],
    ['cut in its signature', good.subarray(0, 5), /is truncated/],
    ['cut in its header', good.subarray(0, 30), /is truncated/],
    ['cut in its values', good.subarray(0, -1), new RegExp(`has ${good.length - 1} bytes and needs ${good.length}`)],
    ['of a later version', headerOf('{}   ', 4), /version 4\.0/],
    ['of objects', described("'|O'", '(2,)'), /has the type '\|O'/],
    ['of records', described("[('a', '<f4')]", '(2,)'), /a record/],
    ['of a negative length', described("'<f4'", '(-2,)'), /damaged header/],
    ['of no values', described("'<f4'", '(0, 3)'), /shape \[0, 3\]/],
    ['of an absurd size', described("'<f4'", '(99999999999, 99999999999)'), /is truncated/],
    ['missing', undefined, /cannot read .*ENOENT/],
  ])('%s', async (_, bytes, message) => {
    if (bytes) fs.writeFileSync(input, bytes);
    for (const call of [() => readNpy(input), () => transformFile(input, output, { kind: 'fft' })]) {
      await expect(call()).rejects.toMatchObject({ code: 'INVALID_ARGUMENT', message: expect.stringMatching(message) });
    }
    expect(listing()).toEqual(bytes ? ['in.npy'] : []);
  });

  test.each([
    [{ kind: 'rfft' }, /complex values of/],
    [{ kind: 'fft', shape: [16, 12] }, /\[16, 12, 20\], as/],
    [{ kind: 'stft' }, /kind must be one of/],
    [{ kind: 'fft', inputStrides: [1, 1, 1] }, /unknown key/],
  ])('%j', async (spec, message) => {
    await writeNpy(input, volume);
    await expect(transformFile(input, output, spec)).rejects.toThrow(message);
    expect(listing()).toEqual(['in.npy']);
  });
});

describe('nothing is lost', () => {
  let original: Buffer;
  beforeEach(async () => {
    await writeNpy(input, volume);
    original = fs.readFileSync(input);
  });
  const expectIntact = () => expect(fs.readFileSync(input).equals(original)).toBe(true);

  test('to an output that exists, or that appears during the run', async () => {
    const onProgress = () => fs.writeFileSync(output, 'theirs');
    await expect(transformFile(input, output, { kind: 'fft' }, { ...SMALL, onProgress })).rejects.toThrow(/exists/);
    await expect(transformFile(input, output, { kind: 'fft' })).rejects.toThrow(/overwrite: true/);
    await expect(writeNpy(output, [1])).rejects.toThrow(/overwrite: true/);
    await expect(writeNpy(folder, [1], { overwrite: true })).rejects.toThrow(/not a regular file/);
    await expect(transformFile(input, `${folder}/new/`, { kind: 'fft' })).rejects.toThrow(/must be a file's path/);
    expect(fs.readFileSync(output, 'utf8')).toBe('theirs');
    expect(listing()).toEqual(['in.npy', 'out.npy']);
  });

  test('when input and output are one file', async () => {
    await expect(transformFile(input, input, { kind: 'fft' })).rejects.toThrow(/exists/);
    expectIntact();
    fs.chmodSync(input, 0o600);
    fs.symlinkSync(input, output);
    await transformFile(input, output, { kind: 'fft' }, { memoryLimit: 30_000, overwrite: true });
    expect(relativeError((await readNpy(input)).data, sync.fftn(volume).data)).toBeLessThan(7e-7);
    expect([fs.lstatSync(output).isSymbolicLink(), fs.statSync(input).mode & 0o777]).toEqual([true, 0o600]);
  });

  test.each([3, 'the last'])('to an abort after %s chunk', async (when) => {
    const controller = new AbortController();
    const onProgress = ({ done, total }) => done === (when === 3 ? 3 : total) && controller.abort(new Error('enough'));
    const options = { ...SMALL, overwrite: true, signal: controller.signal, onProgress };
    await expect(transformFile(input, input, { kind: 'irfft' }, options)).rejects.toThrow('enough');
    expectIntact();
    expect(listing()).toEqual(['in.npy']);
  });

  /** In a process of its own, which the shell's `prelude` may limit. */
  function transformApart(prelude, onProgress) {
    const script = `import { transformFile } from 'omnifft/node';
      const options = { backend: 'js', memoryLimit: 30000, onProgress: ${onProgress} };
      await transformFile(...process.argv.slice(1), { kind: 'fft' }, options).catch((e) => console.log(e.code, e.message));`;
    const node = [process.execPath, '--input-type=module', '-e', script, input, output];
    const cwd = fileURLToPath(new URL('.', import.meta.url));
    return spawnSync('sh', ['-c', `${prelude}; exec "$@"`, 'sh', ...node], { cwd, encoding: 'utf8' });
  }

  test.skipIf(process.platform === 'win32')('to a kill', () => {
    const { signal } = transformApart(':', "({ done }) => done === 3 && process.kill(process.pid, 'SIGKILL')");
    expect(signal).toBe('SIGKILL');
    expectIntact();
    expect(listing()).toEqual(['in.npy', expect.stringMatching(/^omnifft-\w+\.partial$/)]);
  });

  test.skipIf(process.platform === 'win32')('to a full disk', () => {
    expect(transformApart('ulimit -f 20', 'undefined').stdout).toMatch(/^TOO_LARGE there is no room for .*out\.npy/);
    expectIntact();
    expect(listing()).toEqual(['in.npy']);
  });
});

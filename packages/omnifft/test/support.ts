import { FFTError } from '@omnifft/core';
import { js } from '@omnifft/js';
import { expect } from 'vitest';

// Taken now, since some tests replace js.open.
const openJs = js.open.bind(js);

export const countOf = (shape) => shape.reduce((count, length) => count * length, 1);

export function indicesOf(shape) {
  return shape.reduce((heads, length) => heads.flatMap((head) => Array.from({ length }, (_, i) => [...head, i])), [[]]);
}

export function noise(length, seed = 1) {
  let state = seed;
  return Float64Array.from({ length }, () => {
    state = (state * 48271) % 2147483647;
    return Math.fround(state / 2147483647 - 0.5);
  });
}

/** An NDArray as a function from an index to [re, im], which is zero outside its shape. */
export function reader({ data, shape, dtype }) {
  return (index) => {
    if (index.some((i, axis) => i >= shape[axis])) return [0, 0];
    const at = index.reduce((flat, i, axis) => flat * shape[axis] + i, 0);
    return dtype.startsWith('complex') ? [data[2 * at], data[2 * at + 1]] : [data[at], 0];
  };
}

/** One bin of the DFT, by its definition. */
function bin(valueAt, shape, axes, sign, k) {
  let re = 0;
  let im = 0;
  for (const steps of indicesOf(axes.map((axis) => shape[axis]))) {
    const j = k.map((i, axis) => (axes.includes(axis) ? steps[axes.indexOf(axis)] : i));
    const turns = axes.reduce((sum, axis) => sum + ((j[axis] * k[axis]) % shape[axis]) / shape[axis], 0);
    const [cos, sin] = [Math.cos(2 * Math.PI * turns), sign * Math.sin(2 * Math.PI * turns)];
    const [a, b] = valueAt(j);
    re += a * cos - b * sin;
    im += a * sin + b * cos;
  }
  return [re, im];
}

/** What `kind` makes of `x`, where `shape` is the full shape after padding or cutting. */
export function plainTransform(kind, x, shape = x.shape, axes = [shape.length - 1], norm = 'backward') {
  const isInverse = kind.startsWith('i');
  const isRealOutput = kind === 'irfft' || kind === 'hfft';
  const halved = axes.at(-1);
  const points = countOf(axes.map((axis) => shape[axis]));
  const scale = norm === 'ortho' ? points ** -0.5 : isInverse === (norm === 'backward') ? 1 / points : 1;
  const stored = reader(x);
  const hermitian = (j) => {
    if (2 * j[halved] <= shape[halved]) return stored(j);
    const [re, im] = stored(j.map((i, axis) => (axes.includes(axis) ? (shape[axis] - i) % shape[axis] : i)));
    return [re, -im];
  };
  const outShape = kind === 'rfft' || kind === 'ihfft' ? shape.with(halved, (shape[halved] >> 1) + 1) : shape;
  const data = indicesOf(outShape).flatMap((k) =>
    bin(isRealOutput ? hermitian : stored, shape, axes, isInverse ? 1 : -1, k).slice(0, isRealOutput ? 1 : 2),
  );
  return { data: data.map((value) => value * scale), shape: outShape, isComplex: !isRealOutput };
}

export function relativeError(actual, expected) {
  let [error, size] = [0, 0];
  for (let at = 0; at < expected.length; at++) {
    error += (actual[at] - expected[at]) ** 2;
    size += expected[at] ** 2;
  }
  return Math.sqrt(error / size);
}

export function expectClose(actual, expected, precision = 'f64') {
  const dtypes = precision === 'f32' ? ['float32', 'complex64'] : ['float64', 'complex128'];
  expect(actual.shape).toEqual(expected.shape);
  expect(actual.dtype).toBe(dtypes[Number(expected.isComplex)]);
  expect(actual.data).toBeInstanceOf(precision === 'f32' ? Float32Array : Float64Array);
  expect(actual.data.length).toBe(expected.data.length);
  const error = Math.hypot(...expected.data.map((value, i) => value - actual.data[i]));
  expect(error).toBeLessThanOrEqual((precision === 'f32' ? 1e-6 : 1e-13) * Math.max(1, Math.hypot(...expected.data)));
}

export function expectFailure(call, code, message) {
  let error: unknown;
  try {
    call();
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toBeInstanceOf(FFTError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
}

/** `js` under another name, counting its programs. An asynchronous one reads its input only after `gate` opens. */
export function watchedBackend(name, capabilities = {}) {
  const backend = {
    name,
    capabilities: { ...js.capabilities, ...capabilities },
    compiled: 0,
    disposed: 0,
    gate: Promise.resolve(),
    openError: undefined,
    runError: undefined,
    open() {
      if (backend.openError) throw backend.openError;
      const device = openJs();
      return {
        description: `${name} device`,
        target: (arithmetic) => device.target(arithmetic),
        compile: (...args) => watch(device.compile(...args)),
      };
    },
  };
  function watch(program) {
    backend.compiled++;
    let isLive = true;
    const run = (operands) => {
      if (backend.runError) throw backend.runError;
      if (!isLive) throw new Error('a disposed program was run');
      program.run(operands);
    };
    return {
      run: backend.capabilities.synchronous ? run : (operands) => backend.gate.then(() => run(operands)),
      resident: (port) => program.resident(port),
      describe: () => program.describe(),
      dispose() {
        isLive = false;
        backend.disposed++;
        program.dispose();
      },
    };
  }
  return backend;
}

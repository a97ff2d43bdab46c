import { checkMemory, scalarsIn } from '@omnifft/core/backend';
import { problemOf } from '@omnifft/core/internal';
import { js } from '@omnifft/js';
import { plan, planSync } from 'omnifft';
import { expect } from 'vitest';
import { noise } from '../support.js';

export function relativeError(actual, expected) {
  const [ours, theirs] = [actual, expected].map((side) => (side.re ? [...side.re, ...side.im] : side));
  expect(ours.length).toBe(theirs.length);
  let [error, norm] = [0, 0];
  for (let at = 0; at < theirs.length; at++) {
    error += (ours[at] - theirs[at]) ** 2;
    norm += theirs[at] ** 2;
  }
  return Math.sqrt(error / norm);
}

/** Noise for each of a spec's inputs, as a plan takes it. */
export function inputFor(spec, Type = spec.precision === 'f64' ? Float64Array : Float32Array) {
  const parts = problemOf(spec).inputs.flatMap(({ name, element, shape, strides, offset }, at) => {
    const span = shape.reduce((end, length, axis) => end + Math.max(0, (length - 1) * strides[axis]), offset + 1);
    const values = (seed) => Type.from(noise(element === 'interleaved' ? 2 * span : span, seed));
    return element === 'split' ? Object.entries({ re: values(3), im: values(4) }) : [[name, values(1 + at)]];
  });
  return parts.length === 1 ? parts[0][1] : Object.fromEntries(parts);
}

/** By a whole plan in doubles. */
export function expectedOf(spec) {
  const whole = planSync({ ...spec, precision: 'f64' }, { backend: 'js' });
  const expected = whole.runSync(inputFor(spec, Float64Array));
  whole.dispose();
  return expected;
}

/** The documented bound. A filter is two transforms and a product, and the doubles' reference has an error too. */
export function boundOf({ kind, shape, precision = 'f32' }) {
  const points = shape.reduce((count, length) => count * length, 2);
  const factor = (['poisson', 'convolve', 'correlate'].includes(kind) ? 3 : 1) * (precision === 'f64' ? Math.SQRT2 : 1);
  return factor * 2 * 2 ** (precision === 'f64' ? -52 : -23) * Math.sqrt(Math.log2(points));
}

/** Checks one run against a whole plan, and gives the explanation. */
export async function checkedRun(spec, options, bound = boundOf(spec)) {
  const chunked = await plan(spec, options);
  try {
    const input = inputFor(spec);
    expect(relativeError(await chunked.run(input), expectedOf(spec))).toBeLessThan(bound);
    expect(relativeError(input.signal ?? input, inputFor(spec).signal ?? inputFor(spec))).toBe(0);
    return chunked.explain();
  } finally {
    chunked.dispose();
  }
}

export async function leastLimit(spec, options) {
  const error = await plan(spec, { ...options, memoryLimit: 1 }).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'TOO_LARGE', message: expect.stringMatching(/least memoryLimit/) });
  return Number(error.message.match(/would do is (\d+) bytes/)[1]);
}

/** `js`, for arrays of no more than so many bytes. */
export function smallBackend(maxArrayBytes, name = 'small') {
  return { name, capabilities: { ...js.capabilities, maxArrayBytes }, open: () => js.open() };
}

/** Counts the turns that the accounting backends have waited for: a clock that the machine's load cannot move. */
export const clock = { turns: 0 };

async function turn() {
  await new Promise((resolve) => setImmediate(resolve));
  clock.turns++;
}

/**
 * A device across a bus, which keeps its own books: every buffer and table of every live program, and what crosses.
 * A run uploads, waits for the one compute unit and downloads, each for some turns of the event loop.
 */
export function accountingBackend({ name = 'ledger', computeTurns = 1, maxArrayBytes = 2 ** 30 } = {}) {
  const books = { held: 0, peak: 0, runs: 0, uploaded: 0, downloaded: 0, overlaps: 0, failAt: Infinity };
  let isComputing = false;
  let unit = Promise.resolve();
  const transfer = async () => {
    await turn();
    if (isComputing) books.overlaps++;
  };
  function compile(ir, { memoryLimit }) {
    const ports = [...ir.inputs, ...ir.outputs].map(({ buffer }) => scalarsIn(buffer));
    const tables = new Set();
    JSON.stringify(ir.stages, (key, value) => {
      if (key === 'table') tables.add(value);
      return value;
    });
    const sizes = [
      ...ports,
      ...ports,
      ...ir.temporaries.map(scalarsIn),
      ...[...tables].map(({ length }) => 2 * length),
    ];
    const bytes = sizes.reduce((total, scalars) => total + scalars, 0) * (ir.arithmetic.kind === 'f64' ? 8 : 4);
    checkMemory(bytes, memoryLimit, Infinity);
    const program = js.open().compile(ir, { memoryLimit: Infinity });
    books.held += bytes;
    books.peak = Math.max(books.peak, books.held);
    return {
      async run(operands) {
        if (++books.runs >= books.failAt) throw Object.assign(new Error('unplugged'), { code: 'DEVICE_LOST' });
        await transfer();
        const onDevice = operands.map((array) => array.slice());
        books.uploaded += ports[0];
        unit = unit.then(async () => {
          isComputing = true;
          for (let turns = 0; turns < computeTurns; turns++) await turn();
          program.run(onDevice);
          isComputing = false;
        });
        await unit;
        await transfer();
        for (let port = ir.inputs.length; port < ports.length; port++) operands[port].set(onDevice[port]);
        books.downloaded += ports.at(-1);
      },
      describe: () => '',
      dispose() {
        books.held -= bytes;
      },
    };
  }
  const device = { description: 'a ledger', target: (arithmetic) => js.open().target(arithmetic), compile };
  return { name, books, capabilities: { ...js.capabilities, synchronous: false, maxArrayBytes }, open: () => device };
}

import { plan } from 'omnifft';
import {
  COPIES,
  download,
  errorAgainst,
  newDevice,
  STORAGE,
  signalOf,
  spyOn,
  submit,
  watchBuffers,
} from './support.js';

const bytesIn = (explanation) => {
  const line = explanation.split('\n').at(-1);
  return Object.fromEntries([...line.matchAll(/(\d+) (?:of )?(\w+)/g)].map(([, bytes, what]) => [what, Number(bytes)]));
};

/** What `explain()` says that a plan holds, and what the device has been asked for, as its use grows. */
async function memory(device, planOf) {
  const spec = { kind: 'fft', shape: [8192, 1024], axes: [1] };
  const [input, output] = [0, 1].map(() => device.createBuffer({ size: 2 ** 26, usage: STORAGE }));
  const liveBytes = watchBuffers(device);
  const held = (transform) => ({ ...bytesIn(transform.explain()), counted: liveBytes() });
  const large = await planOf(spec);
  // The encoder is never submitted, which would only take time.
  const encoder = device.createCommandEncoder();
  large.encode(encoder, input, output);
  large.encode(encoder, input, input);
  const encoded = held(large);
  large.dispose();

  const used = [];
  for (const precision of ['f32', 'f16']) {
    const small = await planOf({ kind: 'fft', shape: [4, 64], axes: [1], precision }, 'stockham');
    await small.run(signalOf(512));
    await small.run(signalOf(512), small.buffers().output);
    used.push(held(small));
    small.dispose();
  }
  return { encoded, used, left: liveBytes() };
}

/** Encodes a plan from one buffer to another and then within the first, and compares the words that each gives. */
async function inPlace(device, planOf, { spec, strategy }) {
  const transform = await planOf(spec, strategy);
  const parts = spec.layout === 'split' ? 2 : 1;
  const words = 2 ** 15;
  const signal = signalOf(words);
  const [sources, targets] = [0, 1].map(() =>
    Array.from({ length: parts }, () => {
      const buffer = device.createBuffer({ size: 4 * words, usage: STORAGE | COPIES });
      device.queue.writeBuffer(buffer, 0, signal);
      return buffer;
    }),
  );
  const operand = ([re, im]) => (im ? { re, im } : re);
  const dispatches = [targets, sources].map((output) =>
    submit(device, (encoder) => transform.encode(encoder, operand(sources), operand(output))),
  );
  const [apart, together] = await Promise.all(
    [targets, sources].map((each) => download(device, each.at(-1), 0, words)),
  );
  transform.dispose();
  return { dispatches, error: errorAgainst(apart, together), changed: errorAgainst(signal, together) > 0.01 };
}

async function bindGroups(device, planOf) {
  const transform = await planOf({ kind: 'fft', shape: [4, 64], axes: [1] }, 'stockham');
  const newBuffer = (size = 2048) => device.createBuffer({ size, usage: STORAGE });
  const encoder = device.createCommandEncoder();
  let made = 0;
  const createBindGroup = device.createBindGroup.bind(device);
  device.createBindGroup = (descriptor) => {
    made++;
    // Like a real bind group, this one keeps its buffers alive.
    return Object.assign(createBindGroup(descriptor), { descriptor });
  };
  const madeBy = (pairs) => {
    made = 0;
    for (const [input, output] of pairs) transform.encode(encoder, input, output);
    return made;
  };

  const pairs = [0, 1].map(() => [newBuffer(), newBuffer()]);
  const firstUses = madeBy(pairs);
  const frames = madeBy(Array.from({ length: 100 }, (_, frame) => pairs[frame % 2]));
  const ring = newBuffer(2048 + 256 * 300);
  const others = Array.from({ length: 300 }, (_, at) => [{ buffer: ring, offset: 256 * at }, pairs[0][1]]);
  madeBy(others.flatMap((other) => [other, pairs[0]]));
  const afterManyOthers = { keptInUse: madeBy([pairs[0]]), unused: madeBy([pairs[1]]) };

  const dropped = [0, 1].map((port) => {
    const buffer = newBuffer();
    madeBy([pairs[0].with(port, buffer)]);
    return new WeakRef(buffer);
  });
  for (let round = 0; round < 3; round++) {
    await new Promise((resolve) => setTimeout(resolve, 10));
    globalThis.gc();
  }
  const collected = dropped.map((reference) => reference.deref() === undefined);
  return { firstUses, frames, afterManyOthers, collected, stillCached: madeBy([pairs[0]]) === 0 };
}

async function tooLarge(device, planOf) {
  const rows = device.limits.maxStorageBufferBindingSize / 8 / 16 + 1;
  const transform = await planOf({ kind: 'fft', shape: [rows, 16], axes: [1] });
  try {
    transform.encode(device.createCommandEncoder(), {}, {});
  } catch ({ code, message }) {
    return `${code}: ${message}`;
  }
}

/** A run whose staging buffer could not be made must not spoil the next. */
async function failedStaging(device, planOf) {
  const transform = await planOf({ kind: 'fft', shape: [2] });
  const calls = spyOn(device, ['createBuffer']);
  const { createBuffer } = device;
  device.createBuffer = (descriptor) => {
    device.createBuffer = createBuffer;
    return createBuffer({ ...descriptor, usage: 0 });
  };
  const run = () => transform.run(Float32Array.of(1, 0, 2, 0)).then(Array.from, ({ code }) => code);
  const results = [await run(), await run()];
  calls.length = 0;
  await run();
  return { results, laterAllocations: calls.length };
}

export default async function main({ part, cases = [undefined] }) {
  const device = await newDevice(part === 'inPlace' ? ['subgroups'] : []);
  const planOf = (spec, strategy = 'fused') => plan(spec, { backend: 'webgpu', device, strategy });
  const outcomes = [];
  for (const each of cases)
    outcomes.push(await { memory, inPlace, bindGroups, tooLarge, failedStaging }[part](device, planOf, each));
  device.destroy();
  return outcomes;
}

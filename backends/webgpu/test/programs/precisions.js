import { createPlan, createPlanSync } from '@omnifft/core';
import { fromHalves, toHalves } from '@omnifft/core/backend';
import { js } from '@omnifft/js';
import { webgpu } from '@omnifft/webgpu';
import { COPIES, codeOf, download, errorOf, newDevice, STORAGE, signalOf } from './support.js';

const same = (a, b) => a.length === b.length && a.every((value, at) => Object.is(value, b[at]));

/** Encodes a plan between two buffers that hold these words, and gives the second's bytes. */
async function throughOwnBuffers(device, spec, ...contents) {
  const [input, output] = contents.map((words) => {
    const buffer = device.createBuffer({ size: words.byteLength, usage: STORAGE | COPIES });
    device.queue.writeBuffer(buffer, 0, words);
    return buffer;
  });
  const plan = await createPlan(webgpu, spec, { device });
  const encoder = device.createCommandEncoder();
  plan.encode(encoder, input, output);
  device.queue.submit([encoder.finish()]);
  return (await download(device, output, 0, output.size / 4)).buffer;
}

async function formats(device) {
  const everyHalf = Uint16Array.from({ length: 2 ** 16 }, (_, half) => half);
  const copy = { kind: 'fft', shape: [2 ** 15, 1], axes: [1], precision: 'f16' };
  const copied = await throughOwnBuffers(device, copy, everyHalf, new Uint16Array(2 ** 16));

  // A sum of two halves is exact in f32 or far from a tie, so the device must round it just as the host does.
  const halves = everyHalf.map((half) => (half * 40503 + (half >> 3)) & 0xffff);
  const sums = { kind: 'fft', shape: [2 ** 14, 2], axes: [1] };
  const summed = await throughOwnBuffers(device, { ...sums, precision: 'f16' }, halves, new Uint16Array(2 ** 16));
  const exact = createPlanSync(js, sums).runSync(fromHalves(halves));

  const odd = { kind: 'irfft', shape: [3], precision: 'f16' };
  const real = await throughOwnBuffers(device, odd, toHalves(Float32Array.of(6, 0, 0, 0)), new Uint16Array(4).fill(7));

  const pairs = Float32Array.of(1, 2 ** -30, 0, 0, 2, 2 ** -40, 0, 0);
  const paired = await throughOwnBuffers(device, { kind: 'fft', shape: [2], precision: 'f32x2' }, pairs, pairs);
  return {
    everyHalfSurvives: same(fromHalves(new Uint16Array(copied)), fromHalves(everyHalf)),
    roundsToNearest: same(fromHalves(new Uint16Array(summed)), fromHalves(toHalves(exact))),
    oddRealOutput: [...new Uint16Array(real)],
    pairSum: [...new Float32Array(paired, 0, 2)],
  };
}

async function halfRange(device) {
  const spec = { kind: 'irfft', shape: [4, 16], axes: [1], norm: 'forward', precision: 'f16' };
  const plan = await createPlan(webgpu, spec, { device });
  const loud = signalOf(72).map((value) => 32767 * value);
  const uneven = signalOf(72).map((value, at) => (at < 18 ? 3000 : 3e-4) * value);
  const quietRows = { ...spec, shape: [3, 16] };
  const { input, output } = plan.buffers();
  await input.write(loud);
  const [fromResident, fromHost] = await Promise.all([plan.run(input, output), plan.run(loud)]);
  const single = await createPlan(webgpu, { ...spec, precision: 'f32' }, { device });
  const outcome = {
    hostOutputPastTheHalves: Math.max(...fromHost) > 65504 && errorOf(spec, loud, fromHost) < 3e-3,
    residentOutputOverflows: (await fromResident.read()).includes(Infinity),
    quietRowsKept: errorOf(quietRows, uneven.subarray(18), (await plan.run(uneven)).subarray(16)) < 3e-3,
    writePastTheHalves: await codeOf(() => input.write(loud.map((value) => 4 * value))),
    bufferOfOtherPrecision: await codeOf(() => single.run(input)),
  };
  const running = plan.run(loud);
  plan.dispose();
  return { ...outcome, disposedBeforeSecondAttempt: same(await running, fromHost) };
}

/** The last of this value's 24 bits is one too many for two halves. */
async function splitsIntoHalves(device) {
  const plan = await createPlan(webgpu, { kind: 'fft', shape: [2], precision: 'f16x2' }, { device });
  return (await plan.run(Float32Array.of(1 + 2 ** -12 + 2 ** -23, 0, 0, 0)))[0] - (1 + 2 ** -12);
}

/** On a device whose compiler changes what `kept` returns. */
async function onSpoiltDevice(returned) {
  const device = await newDevice();
  const createShaderModule = device.createShaderModule.bind(device);
  let runs = 0;
  const submit = device.queue.submit.bind(device.queue);
  device.createShaderModule = ({ code }) =>
    createShaderModule({ code: code.replace('bitcast<u32>(value) ^ zero', returned) });
  device.queue.submit = (commands) => {
    runs++;
    submit(commands);
  };
  const attempt = (precision) => codeOf(() => createPlan(webgpu, { kind: 'fft', shape: [2], precision }, { device }));
  const first = await attempt('f32x2');
  const probes = runs;
  const second = await attempt('f32x2');
  const probedOnce = probes > 0 && runs === probes;
  const codes = [first, second, await attempt('f32')];
  device.destroy();
  return { codes, probedOnce };
}

/** `foldsSums` says that the driver, left to itself, simplifies a two-sum away. */
export default async function main({ foldsSums }) {
  const device = await newDevice();
  const outcome = {
    ...(await formats(device)),
    ...(await halfRange(device)),
    splitRemainder: await splitsIntoHalves(device),
    spoilt: await onSpoiltDevice(foldsSums ? 'bitcast<u32>(value)' : 'bitcast<u32>(value) & 0xfffffffe'),
  };
  device.destroy();
  return outcome;
}

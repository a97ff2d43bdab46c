import { createPlan } from '@omnifft/core';
import { webgpu } from '@omnifft/webgpu';
import {
  agrees,
  COPIES,
  codeOf,
  download,
  errorAgainst,
  newDevice,
  STORAGE,
  signalOf,
  spyOn,
  submit,
} from './support.js';

const DOUBLING = `
@group(0) @binding(0) var<storage, read_write> data: array<f32>;
@compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) { data[id.x] *= 2.0; }`;

export default async function main() {
  const device = await newDevice();
  const planOf = (spec, strategy = 'fused') => createPlan(webgpu, spec, { device, strategy });
  const bufferOf = (floats, usage = STORAGE | COPIES) => device.createBuffer({ size: 4 * floats, usage });
  const spec = { kind: 'fft', shape: [8, 16] };
  const [forward, inverse] = [await planOf(spec), await planOf({ ...spec, kind: 'ifft' })];
  const signal = signalOf(256);
  const outcome = {};

  // Forward, the caller's kernel, inverse; twice in one encoder, between three ranges of two buffers.
  const [data, spectrum] = [bufferOf(1024), bufferOf(256, STORAGE)];
  device.queue.writeBuffer(data, 1024, signal);
  const doubling = device.createComputePipeline({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code: DOUBLING }), entryPoint: 'main' },
  });
  const group = device.createBindGroup({
    layout: doubling.getBindGroupLayout(0),
    entries: [{ binding: 0, resource: { buffer: spectrum } }],
  });
  const calls = spyOn(
    device.queue,
    ['submit', 'writeBuffer'],
    spyOn(device, ['createBuffer', 'createComputePipelineAsync']),
  );
  submit(device, (encoder) => {
    for (const offset of [1024, 2048]) {
      forward.encode(encoder, { buffer: data, offset }, spectrum);
      const pass = encoder.beginComputePass();
      pass.setPipeline(doubling);
      pass.setBindGroup(0, group);
      pass.dispatchWorkgroups(4);
      inverse.encode(pass, spectrum, { buffer: data, offset: offset + 1024 });
      pass.end();
    }
    outcome.callsWhileEncoding = calls.length;
  });
  const all = await download(device, data, 0, 1024);
  outcome.filtered = [1, 2, 4].every(
    (gain, at) =>
      errorAgainst(
        signal.map((value) => gain * value),
        all.subarray(256 * at + 256, 256 * at + 512),
      ) < 2e-6,
  );
  outcome.untouched = all.subarray(0, 256).every((value) => value === 0);

  // In place, and from one range of a buffer to one that overlaps it or does not.
  outcome.withinOneBuffer = [];
  for (const offset of [0, 256, 1024]) {
    device.queue.writeBuffer(data, 0, signal);
    submit(device, (encoder) => forward.encode(encoder, data, { buffer: data, offset }));
    outcome.withinOneBuffer.push(agrees(spec, signal, await download(device, data, offset, 256)));
  }

  const { input, output } = forward.buffers();
  await input.write(signal);
  submit(device, (encoder) => forward.encode(encoder, input, output));
  outcome.resident = agrees(spec, signal, await output.read());

  const foreign = (await createPlan(webgpu, spec)).buffers().input;
  const encoder = device.createCommandEncoder();
  const badOperands = [
    bufferOf(255),
    bufferOf(256, COPIES),
    { buffer: data, offset: 8 },
    { buffer: data, offset: 3328 },
    signal,
    foreign,
    undefined,
  ];
  outcome.refusals = await Promise.all([
    ...badOperands.map((operand) => codeOf(() => forward.encode(encoder, operand, data))),
    codeOf(() => forward.encode({}, data, data)),
    codeOf(() => forward.run(foreign)),
    codeOf(() => createPlan(webgpu, spec, { device: {} })),
  ]);

  // An axis of length one makes the transform a copy, with a thread for each row.
  const copying = await planOf({ kind: 'fft', shape: [2 ** 23 + 3, 1], axes: [1] });
  const rows = signalOf(2 ** 24 + 6);
  outcome.workgroups = Number(/(\d+) workgroups/.exec(copying.explain())[1]);
  outcome.manyWorkgroups = errorAgainst(rows, await (await copying.run(rows, copying.buffers().output)).read()) === 0;
  copying.dispose();

  const images = { kind: 'rfft', shape: [701, 32, 64], axes: [1, 2] };
  const pipelined = await planOf(images, 'stockham');
  const pixels = signalOf(701 * 32 * 64);
  calls.length = 0;
  outcome.chunked = agrees(images, pixels, await pipelined.run(pixels));
  outcome.chunks = calls.filter(([name]) => name === 'submit').length;
  calls.length = 0;
  await pipelined.run(pixels);
  await planOf(spec);
  outcome.repeatedAllocations = calls
    .slice(
      0,
      calls.findLastIndex(([name]) => name === 'submit'),
    )
    .filter(([name]) => name === 'createBuffer').length;
  outcome.repeatedCompiles = calls.filter(([name]) => name === 'createComputePipelineAsync').length;
  device.destroy();
  return outcome;
}

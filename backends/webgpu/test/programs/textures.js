import { createPlan, createPlanSync } from '@omnifft/core';
import { fromHalves, toHalves } from '@omnifft/core/backend';
import { js } from '@omnifft/js';
import { webgpu } from '@omnifft/webgpu';
import { hazardsIn } from '../wgsl/hazards.js';
import { COPIES, download, newDevice, rewriteShaders, STORAGE, signalOf, spyOn, submit } from './support.js';

const [COPYING, SAMPLED, STORED] = [0x1 | 0x2, 0x4, 0x8];
const FLOATS = { bytes: 4, encode: (values) => values, decode: (bytes) => new Float32Array(bytes) };
const FORMATS = {
  r32float: { ...FLOATS, components: 1 },
  rg32float: { ...FLOATS, components: 2 },
  rgba32float: { ...FLOATS, components: 4 },
  rgba16float: { components: 4, bytes: 2, encode: toHalves, decode: (bytes) => fromHalves(new Uint16Array(bytes)) },
  rgba8unorm: {
    components: 4,
    bytes: 1,
    encode: (values) => Uint8Array.from(values, (value) => Math.round(255 * value)),
    decode: (bytes) => Float32Array.from(new Uint8Array(bytes), (value) => value / 255),
  },
};

/** A texture that holds an array of `length` scalars, with the means to write and read it in the array's order. */
function textureSide(device, length, { format, size: [width, height], channelsFirst, as }) {
  const { components, bytes, encode, decode } = FORMATS[format];
  const area = width * height;
  const count = length / area;
  // A view is of the second mip level of a larger texture.
  const mipLevel = as ? 1 : 0;
  const size = [width << mipLevel, height << mipLevel];
  const texture = device.createTexture({ size, format, mipLevelCount: 2, usage: COPYING | SAMPLED | STORED });
  const view = as && texture.createView({ baseMipLevel: mipLevel, mipLevelCount: 1 });
  const rowBytes = width * components * bytes;
  const placeOf = (at) =>
    channelsFirst
      ? (at % area) * components + Math.floor(at / area)
      : Math.floor(at / count) * components + (at % count);
  const picked = (texels) => Float32Array.from({ length }, (_, at) => texels[placeOf(at)]);
  return {
    operand: as === 'view and format' ? { view, format } : (view ?? texture),
    /** Gives the values as the format has rounded them. */
    write(values) {
      const texels = new Float32Array(area * components);
      for (const [at, value] of values.entries()) texels[placeOf(at)] = value;
      const data = encode(texels);
      device.queue.writeTexture({ texture, mipLevel }, data, { bytesPerRow: rowBytes }, [width, height]);
      return picked(decode(data.buffer));
    },
    async read() {
      const bytesPerRow = 256 * Math.ceil(rowBytes / 256);
      const buffer = device.createBuffer({ size: bytesPerRow * height, usage: COPIES });
      submit(device, (encoder) =>
        encoder.copyTextureToBuffer({ texture, mipLevel }, { buffer, bytesPerRow }, [width, height]),
      );
      const padded = new Uint8Array((await download(device, buffer, 0, buffer.size / 4)).buffer);
      const texels = decode(padded.filter((_, at) => at % bytesPerRow < rowBytes).buffer);
      if (count === 3 && texels.some((value, at) => at % 4 === 3 && value !== 1)) throw new Error('alpha is not 1');
      return picked(texels);
    },
  };
}

function bufferSide(device, length) {
  const buffer = device.createBuffer({ size: 4 * length, usage: STORAGE | COPIES });
  return {
    operand: buffer,
    write(values) {
      device.queue.writeBuffer(buffer, 0, values);
      return values;
    },
    read: () => download(device, buffer, 0, length),
  };
}

/** The worst error as a share of the largest result, and what a recording takes beyond the same on buffers. */
async function compare(device, { spec, strategy, input, output = input }) {
  const exact = createPlanSync(js, { ...spec, precision: 'f64' });
  const lengths = [exact.buffers().input.length, exact.buffers().output.length];
  const plan = await createPlan(webgpu, spec, { device, strategy });
  const sideOf = (given, length) => (given.format ? textureSide(device, length, given) : bufferSide(device, length));
  const from = sideOf(input, lengths[0]);
  const to = output === 'the input' ? from : sideOf(output, lengths[1]);
  const values = from.write(signalOf(lengths[0]).map(Math.abs));
  const expected = exact.runSync(Float64Array.from(values));

  device.pushErrorScope('validation');
  const record = (encoder) => plan.encode(encoder, from.operand, to.operand);
  const dispatches = submit(device, record);
  const fault = await device.popErrorScope();
  if (fault) throw new Error(fault.message);
  const actual = await to.read();
  const made = spyOn(device, ['createBuffer', 'createBindGroup', 'createComputePipeline']);
  record(device.createCommandEncoder());
  const largest = (list) => list.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const error = largest(expected.map((value, at) => value - actual[at])) / largest(expected);
  const addedDispatches = dispatches - plan.explain().match(/^ *dispatch \d/gm).length;
  plan.dispose();
  return { error: Number.isFinite(error) ? error : Number.MAX_VALUE, addedDispatches, madeAgain: made.length };
}

async function refusals(device) {
  const texture = (format, size = [8, 6], more = {}) =>
    device.createTexture({ format, size, usage: SAMPLED | STORED, ...more });
  const buffer = device.createBuffer({ size: 4096, usage: STORAGE });
  const encoder = device.createCommandEncoder();
  const refusal = async (spec, input, output = buffer) => {
    const plan = await createPlan(webgpu, { kind: 'fft', shape: [6, 8], ...spec }, { device, strategy: 'stockham' });
    try {
      plan.encode(encoder, input, output);
      return 'accepted';
    } catch ({ code, message }) {
      return `${code}: ${message}`;
    }
  };
  const colours = { kind: 'dct', shape: [4, 6, 8], axes: [1, 2] };
  const both = texture('rg32float');
  device.pushErrorScope('validation');
  const outcome = {
    realForComplex: await refusal({}, texture('r32float')),
    unknownFormat: await refusal(colours, texture('rgba8uint')),
    transposed: await refusal({}, texture('rg32float', [6, 8])),
    channelsForOne: await refusal({ kind: 'rfft' }, texture('rgba8unorm')),
    notSampled: await refusal({}, texture('rg32float', [8, 6], { usage: STORED })),
    notStored: await refusal({}, buffer, texture('rg32float', [8, 6], { usage: SAMPLED })),
    layers: await refusal({}, texture('rg32float', [8, 6, 2])),
    volume: await refusal({}, texture('rg32float', [8, 6, 1], { dimension: '3d' })),
    strided: await refusal({ inputStrides: [1, 6] }, texture('rg32float')),
    pairs: await refusal({ precision: 'f32x2' }, texture('rg32float')),
    viewWithNoFormat: await refusal(colours, buffer, texture('rgba8unorm').createView()),
    viewOfBatch: await refusal({ shape: [2, 6, 8], axes: [1, 2] }, both.createView()),
    noView: await refusal({}, { view: both, format: 'rg32float' }),
    acrossChannels: await refusal({ kind: 'irfft', shape: [6, 8, 4], axes: [2] }, buffer, texture('rgba8unorm')),
    sameTexture: await refusal({ axes: [1] }, both, both),
    sameParts: await refusal(
      { layout: 'split', realInput: true },
      buffer,
      ((re) => ({ re, im: re }))(texture('r32float')),
    ),
  };
  encoder.finish();
  return { ...outcome, encoderFault: (await device.popErrorScope())?.message ?? null };
}

/** Runs the `cases`, or with none, tries the operands that must be refused. */
export default async function main({ cases, subgroups }) {
  const hazards = [];
  const device = rewriteShaders(await newDevice(subgroups ? ['subgroups'] : []), (code) => {
    if (code.includes('texture')) hazards.push(...hazardsIn(code));
    return code;
  });
  const outcomes = [];
  for (const each of cases ?? []) outcomes.push(await compare(device, each));
  const result = cases ? { outcomes, hazards } : await refusals(device);
  device.destroy();
  return result;
}

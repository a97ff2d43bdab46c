import { createPlan } from '@omnifft/core';
import { fromHalves, toHalves } from '@omnifft/core/backend';
import { webgpu } from '@omnifft/webgpu';
import { COPIES, download, errorOf, newDevice, STORAGE, signalOf } from './support.js';

const BYTES = 8192;
const FILLER = 7;
const RFFT = { kind: 'rfft', shape: [512] };
const SPLIT = { kind: 'fft', shape: [16], layout: 'split' };

/** Encodes plans between ranges of one buffer, which holds FILLER everywhere else. */
export default async function main() {
  const device = await newDevice();
  const buffer = device.createBuffer({ size: BYTES, usage: STORAGE | COPIES });
  const range = (offset, size) => ({ buffer, offset, size });
  const refill = () => device.queue.writeBuffer(buffer, 0, new Float32Array(BYTES / 4).fill(FILLER));
  const contents = () => download(device, buffer, 0, BYTES / 4);
  const encode = async (spec, input, output) => {
    const plan = await createPlan(webgpu, spec, { device, strategy: 'fused' });
    const encoder = device.createCommandEncoder();
    try {
      plan.encode(encoder, input, output);
      return 'no error';
    } catch (error) {
      return `${error.code}: ${error.message}`;
    } finally {
      device.queue.submit([encoder.finish()]);
    }
  };

  refill();
  const parts = { re: range(0, 64), im: range(256, 64) };
  const refusals = {
    shortOutput: await encode(RFFT, range(0, 2048), range(4096, 2048)),
    shortInput: await encode(RFFT, range(0, 2044), range(4096, 2056)),
    shortPart: await encode(SPLIT, parts, { re: range(512, 64), im: range(768, 60) }),
    // Three halves take two whole words.
    shortHalves: await encode({ kind: 'irfft', shape: [3], precision: 'f16' }, range(0, 8), range(256, 6)),
    pastTheBuffer: await encode(RFFT, range(0, 2048), range(4096, 4100)),
    malformed: await Promise.all(
      [-1, 2056.5, Number.NaN, Infinity, '4096', null].map((size) => encode(RFFT, range(0, 2048), range(4096, size))),
    ),
    overlappingParts: await encode(SPLIT, parts, { re: range(512, 64), im: range(512, 64) }),
    refusalsWroteNothing: (await contents()).every((value) => value === FILLER),
  };

  /** `written` lists the [offset, bytes] that the result takes. No other byte may change. */
  const accept = async (spec, input, output, written, readResult, bound = 1e-6) => {
    refill();
    const signal = signalOf(spec === SPLIT ? 32 : 512);
    if (spec === SPLIT) {
      for (const [at, { offset }] of [input.re, input.im].entries())
        device.queue.writeBuffer(
          buffer,
          offset,
          signal.filter((_, scalar) => scalar % 2 === at),
        );
    } else device.queue.writeBuffer(buffer, input.offset, spec.precision === 'f16' ? toHalves(signal) : signal);
    const before = await contents();
    await encode(spec, input, output);
    const after = await contents();
    const isWritten = (at) => written.some(([offset, bytes]) => 4 * at >= offset && 4 * at < offset + bytes);
    const result = readResult(written.map(([offset, bytes]) => after.buffer.slice(offset, offset + bytes)));
    return {
      isRight: errorOf({ kind: spec.kind, shape: spec.shape }, signal, result) < bound,
      restKept: after.every((value, at) => isWritten(at) || Object.is(value, before[at])),
    };
  };
  const floats = ([bytes]) => new Float32Array(bytes);
  const halves = ([bytes]) => fromHalves(new Uint16Array(bytes));
  const interleaved = (both) => Float32Array.from({ length: 32 }, (_, at) => new Float32Array(both[at % 2])[at >> 1]);
  const splitResult = [
    [512, 64],
    [768, 64],
  ];
  const accepted = [
    await accept(RFFT, range(0, 2048), range(4096, 2056), [[4096, 2056]], floats),
    await accept(RFFT, range(0, BYTES), range(4096, 4096), [[4096, 2056]], floats),
    // The output overlaps the input.
    await accept(RFFT, range(0, 2048), range(256, 2056), [[256, 2056]], floats),
    await accept({ ...RFFT, precision: 'f16' }, range(0, 1024), range(4096, 1028), [[4096, 1028]], halves, 3e-3),
    // The two ranges overlap only in bytes that the plan does not take.
    await accept(SPLIT, parts, { re: range(512, 1024), im: range(768, 1024) }, splitResult, interleaved),
  ];
  device.destroy();
  return { ...refusals, accepted };
}

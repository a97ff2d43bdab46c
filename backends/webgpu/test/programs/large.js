// Plans in chunks on one device and on two, and counts the bytes of every buffer that each device holds.
import { requestAdapter } from '@omnifft/webgpu/internal';
import { plan } from 'omnifft';

async function countedDevice() {
  const device = await (await requestAdapter()).requestDevice();
  const usage = { held: 0, peak: 0 };
  const createBuffer = device.createBuffer.bind(device);
  device.createBuffer = (descriptor) => {
    const buffer = createBuffer(descriptor);
    const destroy = buffer.destroy.bind(buffer);
    usage.held += descriptor.size;
    usage.peak = Math.max(usage.peak, usage.held);
    buffer.destroy = () => {
      usage.held -= descriptor.size;
      buffer.destroy = destroy;
      destroy();
    };
    return buffer;
  };
  return { device, usage };
}

const noise = (length, seed) => Float64Array.from({ length }, (_, at) => Math.fround(Math.sin(seed * at * at + 1)));

export default async function main(cases) {
  const gpus = [await countedDevice(), await countedDevice()];
  const [first, second] = gpus.map(({ device }) => ({ backend: 'webgpu', device }));
  const optionsFor = { one: first, two: { backend: [first, second] }, mixed: { backend: ['wasm', first] } };
  const reports = [];
  for (const { spec, devices, memoryLimit } of cases) {
    const whole = await plan({ ...spec, precision: 'f64' }, { backend: 'js' });
    const input = noise(whole.buffers().input.length, 0.7);
    const expected = await whole.run(input);
    for (const { usage } of gpus) usage.peak = 0;
    const chunked = await plan(spec, { ...optionsFor[devices], memoryLimit });
    const actual = await chunked.run(spec.precision === 'f32x2' ? input : Float32Array.from(input));
    const energy = (values) => values.reduce((total, value) => total + value * value, 0);
    const error = Math.sqrt(energy(expected.map((value, at) => value - actual[at])) / energy(expected));
    reports.push({ error, explanation: chunked.explain(), peaks: gpus.map(({ usage }) => usage.peak) });
    chunked.dispose();
  }
  for (const { device } of gpus) device.destroy();
  return reports;
}

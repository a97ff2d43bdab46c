import { requestAdapter } from '@omnifft/webgpu/internal';
import { fft, plan } from 'omnifft';
import { exampleOf, outcomeOf } from './support.js';

const SPEC = { kind: 'fft', shape: [64] };
const { signal, isRight } = exampleOf(SPEC);

/** Destroys the device once it has been given work, which is then pending. */
function doom(device) {
  const { queue } = device;
  const { submit } = queue;
  queue.submit = (commands) => {
    submit.call(queue, commands);
    queueMicrotask(() => device.destroy());
  };
}

async function interrupted(backend) {
  const device = await (await requestAdapter()).requestDevice();
  const fallbacks = [];
  const onFallback = ({ from, to, error }) => fallbacks.push([from, to, error.code]);
  const subject = await plan(SPEC, { backend, device, onFallback });
  const [before, { input, output }, inPlace] = [subject.backend, subject.buffers(), signal.slice()];
  doom(device);
  const runs = await Promise.all([
    outcomeOf(async () => isRight(await subject.run(signal))),
    outcomeOf(async () => isRight(await subject.run(inPlace, inPlace))),
    outcomeOf(() => subject.run(input, output)),
  ]);
  const later = await outcomeOf(async () => isRight(await subject.run(signal)));
  const inputKept = inPlace.every((value, at) => value === signal[at]);
  subject.dispose();
  return { before, runs, later, after: subject.backend, fallbacks, inputKept };
}

/** The functions take no device, so this finds the one that the backend makes for itself. */
async function interruptedFunction() {
  const adapters = Object.getPrototypeOf(await requestAdapter());
  const { requestDevice } = adapters;
  let device;
  adapters.requestDevice = async function record(descriptor) {
    device = await requestDevice.call(this, descriptor);
    return device;
  };
  const x = { data: signal, shape: SPEC.shape, dtype: 'complex64' };
  const call = () => outcomeOf(async () => isRight((await fft(x, { backend: 'webgpu' })).data));
  const first = await call();
  doom(device);
  return [first, ...(await Promise.all([call(), call()])), await call()];
}

export default async function main() {
  return { named: await interrupted('webgpu'), auto: await interrupted('auto'), calls: await interruptedFunction() };
}

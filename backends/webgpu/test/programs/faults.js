import { createPlan } from '@omnifft/core';
import { webgpu } from '@omnifft/webgpu';
import { requestAdapter } from '@omnifft/webgpu/internal';
import { agrees, codeOf, newDevice, signalOf, watchBuffers } from './support.js';

const SPEC = { kind: 'fft', shape: [64] };

/** Makes the next call of a device's method go wrong for real, by changing its descriptor. */
function spoilOnce(device, name, spoil) {
  const original = device[name];
  device[name] = (descriptor) => {
    device[name] = original;
    return original.call(device, spoil(descriptor));
  };
}

export default async function main() {
  const device = await newDevice();
  const signal = signalOf(128);
  const outcome = {};

  const liveBytes = watchBuffers(device);
  const plan = await createPlan(webgpu, SPEC, { device });
  const signals = Array.from({ length: 40 }, (_, seed) => signalOf(128, seed + 1));
  const results = await Promise.all(signals.map((each) => plan.run(each)));
  outcome.concurrent = results.every((result, at) => agrees(SPEC, signals[at], result));

  spoilOnce(device, 'createBindGroup', (descriptor) => ({ ...descriptor, entries: [] }));
  const output = new Float32Array(128).fill(7);
  outcome.invalidRun = await codeOf(() => plan.run(plan.buffers().input, output));
  outcome.outputKept = output.every((value) => value === 7);
  await plan.buffers().input.write(signal);
  outcome.nextRun = agrees(SPEC, signal, await plan.run(plan.buffers().input));

  const running = plan.run(signal);
  plan.dispose();
  outcome.disposedWhileRunning = agrees(SPEC, signal, await running);

  spoilOnce(device, 'createBuffer', (descriptor) => ({ ...descriptor, usage: 0 }));
  outcome.invalidPlan = await codeOf(() => createPlan(webgpu, SPEC, { device }));
  spoilOnce(device, 'createShaderModule', () => ({ code: 'not wgsl' }));
  outcome.invalidShader = await codeOf(() => createPlan(webgpu, { kind: 'fft', shape: [6] }, { device }));
  // No driver here runs out of memory on demand, so its report is simulated.
  const { pushErrorScope, popErrorScope } = device;
  const scopes = [];
  device.pushErrorScope = (filter) => scopes.push(filter) && pushErrorScope.call(device, filter);
  device.popErrorScope = () =>
    scopes.pop() === 'out-of-memory'
      ? popErrorScope.call(device).then(() => ({ message: 'simulated' }))
      : popErrorScope.call(device);
  outcome.outOfMemory = await codeOf(() => createPlan(webgpu, SPEC, { device }));
  Object.assign(device, { pushErrorScope, popErrorScope });
  outcome.pastDeviceLimit = await codeOf(() =>
    createPlan(webgpu, { kind: 'fft', shape: [device.limits.maxStorageBufferBindingSize / 8 + 1] }, { device }),
  );
  outcome.doubles = await codeOf(() => createPlan(webgpu, { ...SPEC, precision: 'f64' }, { device }));
  outcome.bytesLeft = liveBytes();

  const doomed = await createPlan(webgpu, SPEC, { device });
  const { input, output: resident } = doomed.buffers();
  const interrupted = [codeOf(() => doomed.run(signal)), codeOf(() => doomed.run(input, resident))];
  device.destroy();
  const straightAfter = [
    codeOf(() => doomed.run(input, resident)),
    codeOf(() => doomed.run(signal)),
    codeOf(() => resident.read()),
  ];
  outcome.interrupted = await Promise.all(interrupted);
  outcome.lost = [
    ...(await Promise.all(straightAfter)),
    await codeOf(() => doomed.run(signal)),
    await codeOf(() => createPlan(webgpu, SPEC, { device })),
  ];

  const adapter = await requestAdapter();
  const made = [];
  const { requestDevice } = Object.getPrototypeOf(adapter);
  Object.getPrototypeOf(adapter).requestDevice = async function record(descriptor) {
    made.push(await requestDevice.call(this, descriptor));
    return made.at(-1);
  };
  const first = await createPlan(webgpu, SPEC);
  const raised = ['maxStorageBufferBindingSize', 'maxComputeWorkgroupStorageSize'];
  outcome.limitsRaised = raised.every((limit) => made[0].limits[limit] === adapter.limits[limit]);
  made[0].destroy();
  outcome.ownDeviceLost = await codeOf(() => first.run(signal));
  // This one is never disposed, and the process must still exit.
  outcome.ownDeviceRemade = agrees(SPEC, signal, await (await createPlan(webgpu, SPEC)).run(signal));
  return outcome;
}

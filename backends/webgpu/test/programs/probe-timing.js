import { createPlan } from '@omnifft/core';
import { webgpu } from '@omnifft/webgpu';
import { codeOf, newDevice, spyOn } from './support.js';

const SPEC = { kind: 'fft', shape: [16] };

/** When probes run: not for a plan that is too large, again after a fault, and once for plans made together. */
export default async function main() {
  const device = await newDevice();
  const planWith = (options) => createPlan(webgpu, SPEC, { device, strategy: 'stockham', ...options });
  const [allocations, submissions] = [spyOn(device, ['createBuffer']), spyOn(device.queue, ['submit'])];
  const tooLarge = [await codeOf(() => planWith({ memoryLimit: 16 })), allocations.length];

  const { createBuffer } = device;
  device.createBuffer = (descriptor) => createBuffer({ ...descriptor, usage: 0 });
  const duringFault = await codeOf(planWith);
  device.createBuffer = createBuffer;

  submissions.length = 0;
  const together = await Promise.all([codeOf(planWith), codeOf(planWith), codeOf(planWith)]);
  device.destroy();
  return { tooLarge, duringFault, together, probes: submissions.length };
}

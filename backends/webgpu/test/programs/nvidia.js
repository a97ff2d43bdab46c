import { withUnsignedRemainders } from '../wgsl/hazards.js';
import { COPIES, download, measure, newDevice, rewriteShaders, STORAGE } from './support.js';

const REMAINDER = `
@group(0) @binding(0) var<storage, read_write> result: array<f32>;
@compute @workgroup_size(1) fn main(@builtin(workgroup_id) id: vec3u) { result[0] = f32((i32(id.x) - 1) % 768); }`;

/** −1 % 768 as the device computes it. WGSL says −1, and NVIDIA's driver gives 255. */
async function negativeRemainder(device) {
  const buffer = device.createBuffer({ size: 4, usage: STORAGE | COPIES });
  const module = device.createShaderModule({ code: REMAINDER });
  const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module, entryPoint: 'main' } });
  const entries = [{ binding: 0, resource: { buffer } }];
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(1);
  pass.end();
  device.queue.submit([encoder.finish()]);
  return (await download(device, buffer, 0, 1))[0];
}

/** Measures plans on a device that takes signed remainders as NVIDIA's driver does under wgpu. */
export default async function main(specs) {
  const device = rewriteShaders(await newDevice(), withUnsignedRemainders);
  const outcome = { remainder: await negativeRemainder(device), plans: [] };
  for (const spec of specs) outcome.plans.push(await measure(spec, { device }));
  device.destroy();
  return outcome;
}

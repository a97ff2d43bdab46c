import { create } from 'webgpu';
import { Context } from '../../dist/runtime/context.js';
import { lower } from './lower.js';
import { MATRIX_FEATURES } from './support.js';

const gpu = create(['backend=null', 'enable-dawn-features=allow_unsafe_apis']);

/**
 * Dawn's null backend validates shaders and pipelines, and runs nothing. This compiles there the shaders of each of the
 * `plans`, which are the arguments of `lower`, and gives how many there were.
 */
export default async function main(plans) {
  const adapter = await gpu.requestAdapter();
  const device = await adapter.requestDevice({ requiredFeatures: MATRIX_FEATURES });
  const context = new Context(device);
  const codes = plans.flatMap((plan) => lower(...plan).shaders.map(({ code }) => code));
  // Subgroup matrices there demand a multiple of 128 threads, for whose rows it has too little workgroup memory.
  const widened = codes.map((code) => code.replace(/workgroup_size\((32|64)\)/, 'workgroup_size(128)'));
  await Promise.all(widened.map((code) => context.pipeline(code)));
  device.destroy();
  return codes.length;
}

import { createPlan } from '@omnifft/core';
import { webgpu } from '@omnifft/webgpu';
import { create } from 'webgpu';
import { Context } from '../../dist/runtime/context.js';
import { lower } from './lower.js';
import { offering } from './subgroup-matrices.js';

const gpu = create(['backend=null', 'enable-dawn-features=allow_unsafe_apis']);
const FEATURES = ['chromium-experimental-subgroup-matrix', 'subgroups', 'shader-f16'];

/**
 * Dawn's null backend validates shaders and pipelines, and runs nothing. This compiles the shaders of the `lowered`
 * specs there, and makes the `plans`, giving the type of subgroup matrix in each.
 */
export default async function main({ shapes = [], lowered = [], plans = [] }) {
  const adapter = await gpu.requestAdapter();
  const device = offering(await adapter.requestDevice({ requiredFeatures: FEATURES }), shapes);
  const createShaderModule = device.createShaderModule.bind(device);
  let codes = '';
  device.createShaderModule = ({ code }) => {
    codes += code;
    // It demands a multiple of 128 threads, but has too little workgroup memory for so many rows.
    return createShaderModule({ code: code.replace(/workgroup_size\((32|64)\)/, 'workgroup_size(128)') });
  };
  // Float pairs would fail their probe on a device that computes nothing.
  const shaders = lowered.flatMap(([spec, fused]) => lower(spec, fused).shaders);
  const context = new Context(device);
  await Promise.all(shaders.map(({ code }) => context.pipeline(code)));

  const types = [];
  for (const [spec, strategy] of plans) {
    codes = '';
    await createPlan(webgpu, spec, { device, strategy: strategy ?? undefined });
    types.push(codes.match(/subgroup_matrix_left<(.*?)>/)?.[1] ?? 'none');
  }
  const { optInStrategies } = await webgpu.open(device);
  device.destroy();
  return { validated: shaders.length, types, optInStrategies };
}

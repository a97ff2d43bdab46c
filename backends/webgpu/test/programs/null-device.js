import { createPlan } from '@omnifft/core';
import { webgpu } from '@omnifft/webgpu';
import { create } from 'webgpu';
import { offering } from './subgroup-matrices.js';

const gpu = create(['backend=null', 'enable-dawn-features=allow_unsafe_apis']);
const FEATURES = ['chromium-experimental-subgroup-matrix', 'subgroups', 'shader-f16'];

/** Plans on Dawn's null backend, which validates shaders and pipelines and runs nothing. Gives each plan's type of subgroup matrix. */
export default async function main({ shapes, plans }) {
  const adapter = await gpu.requestAdapter();
  const device = offering(await adapter.requestDevice({ requiredFeatures: FEATURES }), shapes);
  const createShaderModule = device.createShaderModule.bind(device);
  let codes = '';
  device.createShaderModule = ({ code }) => {
    codes += code;
    // It demands a multiple of 128 threads, but has too little workgroup memory for so many rows.
    return createShaderModule({ code: code.replace(/workgroup_size\((32|64)\)/, 'workgroup_size(128)') });
  };
  const types = [];
  for (const [spec, strategy] of plans) {
    codes = '';
    await createPlan(webgpu, spec, { device, strategy: strategy ?? undefined });
    types.push(codes.match(/subgroup_matrix_left<(.*?)>/)?.[1] ?? 'none');
  }
  device.destroy();
  return types;
}

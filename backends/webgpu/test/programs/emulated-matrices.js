import { createPlan } from '@omnifft/core';
import { webgpu } from '@omnifft/webgpu';
import { requestAdapter } from '@omnifft/webgpu/internal';
import { errorOf, signalOf } from './support.js';

/** Makes a device claim subgroup matrices of these shapes, each [type, M, N, K], and subgroups of 32. */
export function offering(device, shapes) {
  const features = new Set(['chromium-experimental-subgroup-matrix', 'subgroups', 'shader-f16']);
  const subgroupMatrixConfigs = shapes.map(([componentType, M, N, K]) => ({
    componentType,
    resultComponentType: 'f32',
    M,
    N,
    K,
  }));
  const adapterInfo = { subgroupMinSize: 32, subgroupMaxSize: 32, subgroupMatrixConfigs };
  return Object.defineProperties(device, { features: { value: features }, adapterInfo: { value: adapterInfo } });
}

/** The same shader in plain WGSL. The first thread is the only subgroup, and a loaded matrix is its offset and stride. */
function emulated(code, [, M, N, K]) {
  if (!code.includes('subgroupMatrixLoad')) return code;
  const plain = code
    .replace(/enable .*;/g, '')
    .replace(/\bf16\b/g, 'f32')
    .replace(/, @builtin\(subgroup_id\).*\) \{/, ') { let subgroup = row * 1024u; let subgroups = 1u;')
    .replace(/subgroupMatrixLoad<.*?row_major>\(&\w+, /g, 'vec2u(')
    .replace(/subgroupMatrixStore<row_major>\(&bins, /g, 'storeSum(')
    .replace(/subgroup_matrix_result<.*?>/g, 'newSum');
  const forEachEntry = (statement) =>
    `for (var at = 0u; at < ${M * N}; at++) { let r = at / ${N}; let c = at % ${N}; ${statement} }`;
  const dot = Array.from({ length: K }, (_, k) => `points[a.x + r * a.y + ${k}] * weights[b.x + ${k} * b.y + c]`);
  return `${plain}
    var<workgroup> total: array<f32, ${M * N}>;
    fn newSum() -> bool { ${forEachEntry('total[at] = 0f;')} return true; }
    fn storeSum(start: u32, sum: bool, stride: u32) { ${forEachEntry('bins[start + r * stride + c] = total[at];')} }
    fn subgroupMatrixMultiplyAccumulate(a: vec2u, b: vec2u, sum: bool) -> bool {
      ${forEachEntry(`total[at] += ${dot.join(' + ')};`)}
      return sum;
    }`;
}

/** No driver here has subgroup matrices, so this checks all of their shader but the three builtins. */
export default async function main({ spec, shape }) {
  const adapter = await requestAdapter();
  const requiredLimits = { maxComputeWorkgroupStorageSize: 32768 };
  const device = offering(await adapter.requestDevice({ requiredLimits }), [shape]);
  const createShaderModule = device.createShaderModule.bind(device);
  let emulations = 0;
  device.createShaderModule = ({ code }) => {
    const plain = emulated(code, shape);
    if (plain !== code) emulations++;
    return createShaderModule({ code: plain });
  };
  const plan = await createPlan(webgpu, spec, { device, strategy: 'matrix' });
  const signal = signalOf(plan.buffers().input.length);
  const error = errorOf(spec, signal, await plan.run(signal));
  device.destroy();
  return { emulations, error };
}

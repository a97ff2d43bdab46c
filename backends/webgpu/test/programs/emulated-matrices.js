import { requestAdapter } from '@omnifft/webgpu/internal';
import { MATRIX_FEATURES, measure, rewriteShaders } from './support.js';

/** Makes a device claim subgroup matrices of these shapes, each [type, M, N, K], and subgroups of 32. */
function offering(device, shapes) {
  const features = new Set(MATRIX_FEATURES);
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

/** For the shapes that none of our drivers has, this checks all of the shader but its three builtins. */
export default async function main({ spec, shape }) {
  const adapter = await requestAdapter();
  const requiredLimits = { maxComputeWorkgroupStorageSize: 32768 };
  const device = offering(await adapter.requestDevice({ requiredLimits }), [shape]);
  rewriteShaders(device, (code) => emulated(code, shape));
  const outcome = await measure(spec, { device, strategy: 'matrix' });
  device.destroy();
  return outcome;
}

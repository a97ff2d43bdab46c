import { along, sum } from '@omnifft/core/ir';
import { webgpu } from '@omnifft/webgpu';
import { OPTIMISATIONS } from '@omnifft/webgpu/internal';
import { describe, expect, test } from 'vitest';
import { FALLBACKS } from '../dist/features.js';
import { probePlanFor } from '../dist/probes/plans.js';
import { COPY_SHADER } from '../dist/runtime/recorder.js';
import { isLongTwiddle } from '../dist/shader/coefficients.js';
import { LAVAPIPE_8 } from './drivers.js';
import { limitsWithMatrices, lower } from './programs/lower.js';
import { FLOATING_SPECS } from './specs.js';
import { HAZARDS, hazardsIn } from './wgsl/hazards.js';

describe('the check', () => {
  const kernel = (body) => `
    @group(0) @binding(0) var<storage, read_write> data: array<vec2u>;
    var<workgroup> exchange: array<u32, 4>;
    fn signed(a: u32) -> i32 { return bitcast<i32>(a); }
    fn put(a: u32) { exchange[0] = a; }
    fn main(@builtin(workgroup_id) id: vec3u) { ${body} }`;
  const DIVISION = 'division that is not unsigned';
  const EXAMPLES = [
    [DIVISION, kernel('let a = u32(i32(id.x) % 3);')],
    [DIVISION, kernel('let a = 7; let b = a; let c = b / 2;')],
    [DIVISION, kernel('let a = signed(id.x) % 3;')],
    [DIVISION, kernel('var a = select(1, 2, id.x < 3u); a %= 2;')],
    [DIVISION, kernel('let a = (bitcast<vec2i>(data[0]) >> vec2u(1)).y / 2;')],
    [DIVISION, kernel('let a = f32(id.x) % 0x1p2f;')],
    ['signed arithmetic', kernel('let a = -signed(id.x);')],
    ['vector indexed at run time', kernel('let a = data[0][id.x];')],
    ['array value indexed at run time', kernel('const a = array(1f, 2f); let b = a[id.x];')],
    ['float made an integer with no clamp', kernel('let a = round(f32(id.x)); let b = u32(a);')],
    ['double negation', kernel('let a = -1f; let b = -a;')],
    ['bitwise operation on bools in a constructor', kernel('let a = array((id.x < 1u) & (id.y < 1u));')],
    ['function that returns an array', 'fn one() -> array<f32, 1> { return array(1f); }'],
    ['workgroup memory used before a barrier', kernel('put(id.x); workgroupBarrier();')],
  ];

  test.each(EXAMPLES)('finds %s: example %#', (hazard, code) => {
    expect(hazardsIn(code)).toEqual([expect.stringContaining(hazard)]);
  });

  test('has an example of every hazard', () => {
    expect(new Set(EXAMPLES.map(([hazard]) => hazard))).toEqual(new Set(HAZARDS));
  });

  test('passes unsigned division and a quotient of floats, and refuses what it cannot type', () => {
    expect(hazardsIn(kernel('let a = u32(signed(id.x)) % 3 + data[id.x / 0xff][1] / 2u;'))).toEqual([]);
    expect(hazardsIn(kernel('let a = f32(id.x) / 3f;'))).toEqual([]);
    expect(() => hazardsIn(kernel('let a = countOneBits(id.x) % 3;'))).toThrow(/unknown/);
  });
});

describe('no shader has a construct that a compiler is known to get wrong', () => {
  const limits = limitsWithMatrices([
    ['f16', 8, 8, 8],
    ['f32', 8, 8, 8],
  ]);
  const hazardsOf = (...lowered) => {
    const codes = new Set(lowered.flatMap(({ shaders }) => shaders.map(({ code }) => code)));
    expect(codes.size).toBeGreaterThan(0);
    return [...codes].flatMap(hazardsIn);
  };
  const PRECISIONS = webgpu.capabilities.precisions;
  const FLOATING = [{ kind: 'irfft', shape: [44100] }, { kind: 'fft', shape: [10007] }, ...FLOATING_SPECS];
  const MODULAR = [
    { kind: 'intt', shape: [2 ** 14], modulus: 4293918721, negacyclic: true },
    { kind: 'ntt', shape: [51], modulus: 103 },
    { kind: 'polymul', shape: [5], modulus: 2 },
  ];
  const transformOf = (precision, shape) =>
    precision === 'modular' ? { kind: 'intt', shape, modulus: 4293918721 } : { kind: 'ifft', shape, precision };

  test.each(PRECISIONS)('in any kind of plan in %s', (precision) => {
    const specs = precision === 'modular' ? MODULAR : FLOATING.map((spec) => ({ ...spec, precision }));
    for (const spec of specs)
      expect(hazardsOf(lower(spec, true, { limits }), lower(spec, false, { limits }))).toEqual([]);
  });

  test.each(webgpu.capabilities.strategies)('under the strategy %s', (strategy) => {
    for (const precision of PRECISIONS) {
      const lowered = lower(transformOf(precision, [8, 8192]), true, { limits, strategy });
      expect(hazardsOf(lowered)).toEqual([]);
      const hasMatrices = strategy === 'matrix' && !['f32x2', 'modular'].includes(precision);
      expect(lowered.features.includes('subgroup matrices')).toBe(hasMatrices);
    }
  });

  test.each(OPTIMISATIONS)('without the optimisation %s', (name) => {
    const options = { limits: { ...limits, without: [name] } };
    expect(hazardsOf(lower(transformOf('f32', [256, 32]), true, options))).toEqual([]);
  });

  test.each(Object.keys(FALLBACKS))('in the probes of %s, or in a plan that does without', (feature) => {
    const probes = PRECISIONS.map((precision) => probePlanFor(feature, precision, limits).lowered);
    const strategy = feature === 'subgroup matrices' ? 'matrix' : 'fused';
    const without = lower(transformOf('f32', [8192, 32]), true, { limits, strategy, failed: [feature] });
    expect(hazardsOf(without, ...probes)).toEqual([]);
  });

  test('in the copy between overlapping ranges', () => {
    expect(hazardsIn(COPY_SHADER)).toEqual([]);
  });
});

test('a twiddle whose exponent could reach 2³¹ is tabulated, and not reduced in the shader', () => {
  const loop = { name: 'i', extent: 2049 };
  const rootWith = (factor) => ({ op: 'root', order: 44100, exponent: [along(loop), sum(factor)] });
  const factors = [2 ** 19, -(2 ** 19), 2 ** 20, -(2 ** 20)];
  expect(factors.map((factor) => isLongTwiddle(rootWith(factor), [loop]))).toEqual([true, true, false, false]);
});

test.skipIf(LAVAPIPE_8.skipped)("long twiddles are right with NVIDIA's signed remainder emulated", async () => {
  const specs = [
    { kind: 'irfft', shape: [44100] },
    { kind: 'fft', shape: [10007] },
  ];
  const { remainder, plans } = await LAVAPIPE_8.run('nvidia.js', specs);
  expect(remainder).toBe(255);
  for (const [at, spec] of specs.entries()) {
    expect(plans[at].error).toBeLessThan(2 * 2 ** -23 * Math.sqrt(Math.log2(spec.shape[0])));
    // The shaders themselves must be right, and not a fallback after a failed probe.
    expect(lower(spec, false).features).toEqual(['long twiddles']);
    expect(plans[at].schedule).not.toMatch(/not used/);
  }
});

import { createPlan } from '@omnifft/core';
import { planIR } from '@omnifft/core/backend';
import { describe, expect, test } from 'vitest';
import { gridOf } from '../src/gl/grid.js';
import { webgl, webglBackend } from '../src/index.js';
import { scheduleOf } from '../src/schedule.js';
import { TARGET } from '../src/target.js';

const schedule = (spec, maxTexels = 2 ** 24) => scheduleOf(planIR(spec, TARGET), maxTexels);
const gathersOf = (spec) => schedule(spec).steps.flatMap(({ gathers }) => gathers);
const tooLarge = (text) => expect.objectContaining({ code: 'TOO_LARGE', message: expect.stringContaining(text) });
const KINDS = ['fft', 'ifft', 'rfft', 'irfft'];

describe('size', () => {
  test('a grid holds its array, within the least texture size that could', () => {
    for (const side of [2048, 4096]) {
      for (const length of [1, 2, 3, 4, 5, 1000, 2 ** 20, side * side - side, side * side - 1, side * side]) {
        const [width, height] = gridOf(length);
        expect(width * height).toBeGreaterThanOrEqual(length);
        expect(Math.max(width, height)).toBeLessThanOrEqual(side);
        expect(Math.log2(width) % 1).toBe(0);
      }
    }
  });

  test.each(KINDS)('%s takes any shape of 2²² elements, and powers of two up to 2²⁴', (kind) => {
    const shapes = [[2 ** 22 - 3], [2 ** 21 + 17], [2 * 2097143], [2039, 2053], [113359, 37], [37, 113359], [2 ** 24]];
    for (const shape of shapes) expect(schedule({ kind, shape }).steps.length).toBeGreaterThan(0);
  });

  test('past the limits a plan is refused, before any table is computed', async () => {
    expect(() => schedule({ kind: 'fft', shape: [2 ** 24 - 3] })).toThrow(tooLarge('16777216'));
    expect(() => schedule({ kind: 'rfft', shape: [2 ** 25] })).toThrow(tooLarge('16777216'));
    expect(() => schedule({ kind: 'fft', shape: [2 ** 23] }, 2 ** 22)).toThrow(tooLarge('4194304'));
    await expect(createPlan(webgl, { kind: 'fft', shape: [2 ** 24 + 1] })).rejects.toEqual(tooLarge('134217728'));
  });
});

describe('shaders', () => {
  test('the same two serve many lengths, batched or not, in both directions', () => {
    const specs = [8, 360, 1000, 1024, 44100, 2 ** 20].flatMap((length) => [
      { kind: 'fft', shape: [length] },
      { kind: 'ifft', shape: [5, length], axes: [1], norm: 'forward' },
    ]);
    expect(new Set(specs.flatMap(gathersOf).map(({ shader }) => shader.body)).size).toBe(2);
  });

  test('they stay within the textures and uniforms that WebGL 2 assures', () => {
    for (const kind of KINDS) {
      for (let length = 1; length <= 256; length += 3) {
        for (const { shader } of gathersOf({ kind, shape: [2, length, 3], axes: [1] })) {
          expect(shader.textureCount).toBeLessThan(16);
          expect(shader.uniformCount + 3 * shader.textureCount).toBeLessThan(224);
        }
      }
    }
  });
});

test('webglBackend wants the class from gpu.js, and gives one backend for it', () => {
  class GPU {
    createKernel() {}
  }
  for (const wrong of [undefined, { GPU }, new GPU(), class {}]) {
    expect(() => webglBackend(wrong)).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }));
  }
  expect(webglBackend(GPU)).toBe(webglBackend(GPU));
  expect(webglBackend(class extends GPU {})).not.toBe(webglBackend(GPU));
});

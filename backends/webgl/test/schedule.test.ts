import { createPlan } from '@omnifft/core';
import { planIR } from '@omnifft/core/backend';
import { describe, expect, test } from 'vitest';
import { gridOf } from '../src/gl/grid.js';
import { PRELUDE } from '../src/gl/kernels.js';
import { webgl, webglBackend } from '../src/index.js';
import { scheduleOf } from '../src/schedule.js';
import { TARGET } from '../src/target.js';

const schedule = (spec, maxTexels = 2 ** 24) => scheduleOf(planIR(spec, TARGET), maxTexels);
const drawsOf = (spec) => schedule(spec).stages.flatMap(({ draws }) => draws);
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
    for (const shape of shapes) expect(schedule({ kind, shape }).stages.length).toBeGreaterThan(0);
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
    expect(new Set(specs.flatMap(drawsOf).map(({ shader }) => shader.body)).size).toBe(2);
  });

  // Each of these is undefined for some operands, or has been miscompiled by some driver or by ANGLE.
  const HAZARDS = {
    'a division or remainder': /[/%]|\b(mod|modf|fract)\(/,
    'an integer': /\b(u?int|[iu]vec\d)\b|(?<![\w.])\d+(?![\d.])/,
    'a bool converted to a number': /\bfloat\(/,
    'a unary minus on a variable': /([(,=?:*+-]|return)\s*-\s*[a-z(]/i,
    'a variable with no initial value': /\b(float|vec\d|bool) \w+;/,
    'dynamic indexing': /\[/,
    'a loop other than a plain count': /\b(while|do|continue|discard|switch)\b|for \([^)]*(&&|\|\|)/,
    'an inexact built-in function': /\b(sin|cos|tan|atan|pow|exp2?|log2?|sqrt|inversesqrt|round|isnan)\(/,
  };

  test.each([{}, { longDivision: true }, { writerTables: true }])(
    'with %o, they avoid what drivers get wrong',
    (way) => {
      const specs = [1, 2, 12, 35, 37, 74, 1019].flatMap((length) => [
        ...KINDS.map((kind) => ({ kind, shape: [3, length], axes: [1] })),
        ...[2, 3, 4].flatMap((type) => ['dct', 'dst'].map((kind) => ({ kind, type, shape: [length] }))),
        { kind: 'convolve', shape: [length], kernelShape: [5] },
        { kind: 'stft', shape: [length + 16], nFft: 16 },
      ]);
      const stages = specs.flatMap((spec) => scheduleOf(planIR(spec, TARGET), 2 ** 24, way).stages);
      const bodies = new Set(stages.flatMap(({ draws }) => draws.map(({ shader }) => shader.body)));
      expect(bodies.size).toBeGreaterThan(20);
      for (const source of [PRELUDE.replace(/^\/\/.*/gm, ''), ...bodies]) {
        for (const [hazard, pattern] of Object.entries(HAZARDS)) expect(source, hazard).not.toMatch(pattern);
      }
      for (const body of bodies) {
        // A dividend is an iteration's number, or a distance that has been clamped at zero.
        const dividends = [...body.matchAll(/quotient\((\w+)/gi)].map(([, name]) => name);
        expect(['iteration', 'rest']).toEqual(expect.arrayContaining(dividends));
        for (const block of body.split('float rest = ').slice(1)) {
          expect(block.split(/quotient/i)[0]).toContain('rest = max(rest, 0.0);');
        }
      }
    },
  );

  test('they stay within the textures and uniforms that WebGL 2 assures', () => {
    for (const kind of KINDS) {
      for (let length = 1; length <= 256; length += 3) {
        for (const { shader } of drawsOf({ kind, shape: [2, length, 3], axes: [1] })) {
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

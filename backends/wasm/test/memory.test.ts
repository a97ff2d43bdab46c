import { createPlanSync } from '@omnifft/core';
import { describe, expect, test, vi } from 'vitest';
import { Arena, Heap } from '../src/arena.js';
import { wasm } from '../src/index.js';

const planOf = (length, options) => createPlanSync(wasm, { kind: 'fft', shape: [length] }, options);

/** A unit impulse at the start has a flat spectrum. */
function expectFlatSpectrum(plan, input, output, height) {
  input.view.fill(0)[0] = height;
  plan.runSync(input, output);
  expect(output.view.every((value, at) => Math.abs(value - (at % 2 === 0 ? height : 0)) < 1e-5 * height)).toBe(true);
}

describe('an arena', () => {
  test('reuses the first gap that fits, and refuses what fits nowhere', () => {
    const arena = new Arena(new Heap({ shared: false }), 65536, 1024);
    const [first, second, third] = [4096, 8192, 4096].map((bytes) => arena.take(bytes));
    expect([first.start, second.start, third.start]).toEqual([1024, 5120, 13312]);
    arena.blocks.splice(arena.blocks.indexOf(second), 1);
    expect([arena.take(9000).start, arena.take(8192).start]).toEqual([17408, 5120]);
    expect(arena.take(40000)).toBeUndefined();
  });
});

describe('plans', () => {
  test('share a few memories, and their views outlast later plans of any size', () => {
    const early = planOf(64);
    const { input, output } = early.buffers();
    const { view } = input;
    view.fill(3);
    const others = [...Array(300).keys(), 2 ** 20, 2 ** 22].map((length) => planOf(4 * Math.ceil((length + 1) / 4)));
    expect(new Set(others.map((plan) => plan.buffers().input.view.buffer)).size).toBeLessThanOrEqual(4);
    for (const plan of others) plan.dispose();
    expect(view).toEqual(new Float32Array(128).fill(3));
    expect(input.view).toBe(view);
    expectFlatSpectrum(early, input, output, 2);
  });

  test("take one another's buffers across memories", () => {
    const small = planOf(64);
    const large = planOf(2 ** 21);
    const { input, output } = large.buffers();
    expect(input.view.buffer).not.toBe(small.buffers().input.view.buffer);
    input.view[0] = 5;
    small.runSync(input, output);
    expect([...output.view.subarray(124, 130)]).toEqual([5, 0, 5, 0, 0, 0]);
    large.dispose();
  });

  test('start with zeroed buffers, even in reused memory', () => {
    const first = planOf(500);
    first.buffers().output.view.fill(Number.NaN);
    first.dispose();
    expect(planOf(500).buffers().output.view).toEqual(new Float32Array(1000));
  });

  test('work at addresses past 2 GiB', () => {
    const plan = createPlanSync(wasm, {
      kind: 'fft',
      shape: [2, 47],
      axes: [1],
      inputStrides: [2 ** 26 - 47, 1],
      outputStrides: [2 ** 26 - 47, 1],
    });
    const { input, output } = plan.buffers();
    input.view[2 ** 27 - 94] = 2;
    plan.runSync(input, output);
    expect(output.view.byteOffset + output.view.byteLength).toBeGreaterThan(2 ** 31);
    expect(output.view.at(-2)).toBeCloseTo(2, 5);
    plan.dispose();
  });

  test('are refused past a limit, before any memory is made', () => {
    const memory = vi.spyOn(WebAssembly, 'Memory');
    const tooLarge = (text) => expect.objectContaining({ code: 'TOO_LARGE', message: expect.stringContaining(text) });
    expect(() => planOf(2 ** 26 + 1)).toThrow(tooLarge('the limit of the wasm backend is 536870912'));
    expect(() => planOf(67108859)).toThrow(tooLarge("the backend's limit"));
    expect(() => planOf(2 ** 22, { memoryLimit: 2 ** 20 })).toThrow(tooLarge('memoryLimit is 1048576'));
    expect(memory).not.toHaveBeenCalled();
    memory.mockImplementation(function refuse() {
      throw new RangeError('could not allocate memory');
    });
    expect(() => planOf(2 ** 25)).toThrow(tooLarge('the engine refused'));
    memory.mockRestore();
  });
});

import { describe, expect, test } from 'vitest';
import { fromHalves, interpret, planIR, scalarsIn, scaleForHalves, toHalves } from '../dist/backend.js';
import { along } from '../dist/ir/affine.js';
import { load, store, times } from '../dist/ir/expressions.js';
import { keepOutputsFinal, loadsIn, scalarsRead } from '../dist/ir.js';
import { validatePlan } from '../src/ir/validate.js';

const TARGET = { radices: [2, 3, 4, 5], memoryCost: 1, passCost: () => 1 };

describe('halves', () => {
  const halfOf = (value) => toHalves(Float32Array.of(value))[0];

  test.each([
    [1, 0x3c00],
    [-2, 0xc000],
    [-0, 0x8000],
    [1 / 3, 0x3555],
    [65519, 0x7bff],
    [65520, 0x7c00],
    [2 ** -14, 0x0400],
    [2 ** -24, 0x0001],
    [2 ** -25, 0x0000],
    [Number.NaN, 0x7e00],
  ])('%d is %i', (value, half) => expect(halfOf(value)).toBe(half));

  test('every finite one is kept, and a tie between neighbours goes to the even one', () => {
    const halves = Uint16Array.from({ length: 0x7c00 }, (_, half) => half);
    const values = fromHalves(halves);
    expect(toHalves(values)).toEqual(halves);
    const ties = values.slice(2).map((value, at) => (values[at + 1] + value) / 2);
    expect(toHalves(ties)).toEqual(halves.slice(2).map((half) => half & ~1));
  });

  test('only an array that does not fit is scaled', () => {
    expect([0, 65504, 0.01].map((peak) => scaleForHalves(peak, 1024))).toEqual([1, 1, 1]);
    for (const peak of [65505, 3e38, 1e-3, 1e-30])
      expect(Math.floor(Math.log2(peak * scaleForHalves(peak, 1024)))).toBe(14);
  });
});

describe('keepOutputsFinal', () => {
  function outputsOf(plan) {
    const filled = ({ buffer }) => Float64Array.from({ length: scalarsIn(buffer) }, (_, at) => Math.sin(at * at));
    const outputs = plan.outputs.map(filled);
    interpret(plan, plan.inputs.map(filled), outputs);
    return outputs;
  }

  function expectFinal(plan, addedStages) {
    const readsOutput = ({ stages }) =>
      stages.flatMap(loadsIn).some((access) => plan.outputs.some(({ buffer }) => buffer === access.buffer));
    const final = keepOutputsFinal(plan);
    validatePlan(final);
    expect([plan, final].map(readsOutput)).toEqual([true, false]);
    expect(final.stages).toHaveLength(plan.stages.length + addedStages);
    expect(outputsOf(final)).toEqual(outputsOf(plan));
  }

  test.each([
    { kind: 'ifft', shape: [4, 6, 7] },
    { kind: 'fft', shape: [6, 4], layout: 'split', outputStrides: [9, 2] },
  ])('costs no pass in %j', (spec) => expectFinal(planIR(spec, TARGET), 0));

  test('copies an output that is only partly rewritten', () => {
    const [input, output] = ['in', 'out'].map((name) => ({ name, length: 4, components: 1 }));
    const [all, some] = [4, 2].map((extent) => ({ name: 'i', extent }));
    const stages = [
      { kind: 'map', loops: [all], writes: [store(output, along(all), load(input, along(all)))] },
      { kind: 'map', loops: [some], writes: [store(output, along(some), times(load(output, along(some)), 2))] },
    ];
    const [inputs, outputs] = [input, output].map((buffer) => [{ buffer, region: along(all) }]);
    expectFinal({ arithmetic: { kind: 'f16' }, inputs, outputs, temporaries: [], stages }, 1);
  });
});

test('scalarsRead skips gaps, and the imaginary parts of DC and Nyquist', () => {
  const plan = planIR({ kind: 'irfft', shape: [4], inputStrides: [2] }, TARGET);
  expect([...scalarsRead(plan, plan.inputs[0].buffer)]).toEqual([1, 0, 0, 0, 1, 1, 0, 0, 1, 0]);
});

import { describe, expect, test } from 'vitest';
import { along, reflected, sum, ZERO } from '../src/ir/affine.js';
import { conj, indexTable, load, mul, RESULT, root, store, within } from '../src/ir/expressions.js';
import { printPlan } from '../src/ir/print.js';
import { validatePlan } from '../src/ir/validate.js';
import { guarded } from '../src/planner/rules/views.js';
import { planIR } from '../src/runtime/plan-ir.js';
import { noise, run, SMALL_TARGET } from './support.js';

const i = { name: 'i', extent: 4 };
const [x, y, t] = ['x', 'y', 't'].map((name) => ({ name, length: 4, components: 2 }));
const at = along(i);
const map = (...writes) => ({ kind: 'map', loops: [i], writes });
const copy = (to, from) => map(store(to, at, load(from, at)));
const planOf = (...stages) => ({
  arithmetic: { kind: 'f64' },
  inputs: [{ buffer: x, region: at }],
  outputs: [{ buffer: y, region: at }],
  temporaries: [t],
  stages,
});
const gather = (length, bound) => ({
  table: indexTable('p', length, bound, () => new Int32Array(length)),
  index: at,
  stride: 1,
});
const access = (buffer, extra) => ({ buffer, index: ZERO, guards: [], ...extra });

describe('the validator', () => {
  test.each([
    ['x is out of bounds', map(store(y, at, load(x, sum(at, 1))))],
    ['x is out of bounds', map(store(y, at, guarded(load(x, sum(at, 2)), within(at, 0, 3))))],
    ['x is out of bounds', map(store(y, at, { op: 'load', access: access(x, { gather: gather(4, 5) }) }))],
    ['p is out of bounds', map(store(y, at, { op: 'load', access: access(x, { gather: gather(3, 4) }) }))],
    ['y is out of bounds', map(store(y, sum(at, -1), load(x, at)))],
    ['t is read before it is written', copy(y, t)],
    ['input x is written', copy(x, x)],
    ['y is never written', copy(t, x)],
    ['two iterations write one element of y', map(store(y, ZERO, load(x, at)))],
    ['a write to y is not affine', map({ access: access(y, { gather: gather(4, 4) }), value: load(x, at) })],
    ['loop j is out of scope', map(store(y, at, load(x, along({ name: 'j', extent: 2 }))))],
    ['loop i is nested in itself', { kind: 'tile', loops: [i], locals: [], stages: [copy(y, x)] }],
    ['z is out of scope', copy({ ...t, name: 'z' }, x)],
    ["a DFT's result is used outside", map(store(y, at, RESULT))],
  ])('finds that %s', (fault, stage) => {
    expect(() => validatePlan(planOf(stage))).toThrow(fault);
  });

  test('accepts an access that only its guard keeps in bounds', () => {
    const plan = planOf(map(store(y, at, guarded(load(x, sum(at, 1)), within(at, 0, 3)))));
    validatePlan(plan);
    expect([...run(plan, Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8))]).toEqual([3, 4, 5, 6, 7, 8, 0, 0]);
  });

  test('knows what a prime field lacks', () => {
    const inField = (value) => ({
      ...planOf(map(store(y, at, value))),
      arithmetic: { kind: 'modular', modulus: 17, root: 4, order: 4 },
    });
    expect(() => validatePlan(inField(conj(load(x, at))))).toThrow('conj has no meaning');
    expect(() => validatePlan(inField(mul(load(x, at), root(8, at, sum(1)))))).toThrow('no root of order 8');
  });
});

describe('the interpreter', () => {
  const half = { name: 'h', extent: 2 };
  test.each([
    [
      'read before it is written',
      [{ kind: 'map', loops: [half], writes: [store(t, along(half), load(x, ZERO))] }, copy(y, t)],
    ],
    ['written twice', [map(store(y, at, load(x, at)), store(y, reflected(at, 3), load(x, at)))]],
    ['shared between iterations', [copy(y, x), map(store(y, at, load(y, reflected(at, 3))))]],
  ])('finds an element that is %s', (fault, stages) => {
    validatePlan(planOf(...stages));
    expect(() => run(planOf(...stages), noise(8))).toThrow(fault);
  });
});

test('the printer shows loops, twiddles and folded maps', () => {
  const plan = planIR({ kind: 'ifft', shape: [3, 16], axes: [1] }, { ...SMALL_TARGET, radices: [4] });
  expect(printPlan(plan)).toMatchInlineSnapshot(`
    "arithmetic f32
    input in: 48 complex
    output out: 48 complex
    tile b0:3
      local t0: 16 complex
      butterfly c0:4
        y = idft k:4 of in[16b0 + 4k + c0]
        t0[4c0 + k] = y * W16^(-c0*k)
      butterfly r0:4
        y = idft k:4 of t0[4k + r0]
        out[16b0 + 4k + r0] = y * 0.0625"
  `);
});

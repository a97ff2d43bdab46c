import { afterEach, expect, test } from 'vitest';
import { exportWisdom, forgetWisdom, importWisdom, planSync } from '../src/sync.js';

const spec = { kind: 'fft', shape: [64], precision: 'f64', order: 'any' };
const signal = Float64Array.from({ length: 128 }, (_, at) => Math.sin(at * at));
const near = (values) => [...values].map((value) => expect.closeTo(value, 12));

afterEach(forgetWisdom);

test("the caller's strategy sets the order, on any backend", () => {
  const spectrum = planSync(spec, { backend: 'js', strategy: 'in-place' }).runSync(signal);
  expect([...spectrum]).not.toEqual(near(planSync(spec).runSync(signal)));
  const inverse = planSync({ ...spec, kind: 'ifft' }, { backend: 'wasm', strategy: 'in-place' });
  expect([...inverse.runSync(spectrum)]).toEqual(near(signal));
});

test('a strategy that comes from wisdom does not', () => {
  const untuned = planSync(spec, { backend: 'js' }).runSync(signal);
  planSync(spec, { backend: 'js', effort: 'measure', timeLimit: 1 });
  const wisdom = JSON.parse(exportWisdom());
  forgetWisdom();
  wisdom.entries[0].knobs = { strategy: 'in-place' };
  importWisdom(JSON.stringify(wisdom));

  const tuned = planSync(spec, { backend: 'js' });
  expect(tuned.explain()).toContain('in-place 64 (');
  expect([...tuned.runSync(signal)]).toEqual(near(untuned));
});

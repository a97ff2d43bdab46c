import { readFileSync } from 'node:fs';
import { wasm } from '@omnifft/wasm';
import { afterEach, expect, test } from 'vitest';
import { knobValues } from '../../core/src/runtime/wisdom/knobs.js';
import { exportWisdom, forgetWisdom, importWisdom, plan, planSync } from '../src/index.js';
import { expectFailure, noise, relativeError } from './support.js';

const readJson = (path) => JSON.parse(readFileSync(new URL(path, import.meta.url), 'utf8'));
const stored = readJson('fixtures/wisdom-1.json');
const spec = { kind: 'fft', shape: [960], precision: 'f64' };

/** What this machine writes for a problem on wasm. */
function measuredEntry(problem) {
  planSync(problem, { backend: 'wasm', effort: 'measure', timeLimit: 0 }).dispose();
  const [entry] = JSON.parse(exportWisdom()).entries;
  forgetWisdom();
  return entry;
}

const own = measuredEntry(spec);
const current = { ...stored.entries[0], generator: own.generator, host: own.host };
const fileOf = (...entries) => JSON.stringify({ ...stored, entries });

afterEach(forgetWisdom);

test("the generator is core's version", () => {
  expect(own.generator).toBe(readJson('../../core/package.json').version);
});

test('a stored version 1 file steers the backend and the plan, and is exported as it came', async () => {
  expect(importWisdom(fileOf(current))).toEqual({ imported: 1, skipped: [] });
  for (const p of [planSync(spec), await plan(spec), planSync(spec, { effort: 'measure' })]) {
    expect(p.backend).toBe('js');
    expect(p.explain()).toMatch(/wisdom: strategy stockham, radix 4.*: cooley-tukey 960 \(5, cooley-tukey 192 \(4, /s);
    expect(p.explain()).not.toContain('measured:');
  }
  expect(JSON.parse(exportWisdom())).toEqual({ ...stored, entries: [current] });
  for (const other of [{ kind: 'ifft' }, { precision: 'f32' }, { inputStrides: [2] }, { layout: 'split' }]) {
    expect(planSync({ ...spec, ...other }).backend).toBe('wasm');
  }
  forgetWisdom();
  expect(planSync(spec).backend).toBe('wasm');
});

test.each([
  [{ generator: '0.0.1' }, /^stale: .*'0.0.1'/],
  [{ host: 'plan9 mips' }, /^foreign: .*'plan9 mips'/],
  [{ problem: 7 }, /problem must be text/],
  [{ device: 'x'.repeat(5000) }, /device must be text of at most/],
  [{ seconds: -1 }, /seconds must be a positive number/],
  [{ rivals: 'wasm' }, /rivals must be/],
  [{ knobs: null }, /knobs must be an object/],
  [{ knobs: { code: 'process.exit()' } }, /unknown key 'code'/],
  [{ knobs: JSON.parse('{"__proto__": {"radix": 1}}') }, /unknown key '__proto__'/],
  [{ knobs: { radix: 0.5 } }, /radix must be an integer/],
  [{ knobs: { radixOrder: 'sideways' } }, /radixOrder must be one of/],
])('an entry is skipped with a reason, and the others are kept (%#)', (damage, reason) => {
  const report = importWisdom(fileOf(own, { ...current, ...damage }, null));
  const skipped = [reason, /an entry must be an object/].map((each, at) => ({
    entry: at + 1,
    reason: expect.stringMatching(each),
  }));
  expect(report).toEqual({ imported: 1, skipped });
  expect(JSON.parse(exportWisdom()).entries).toEqual([own]);
});

test.each([
  [fileOf(current).slice(0, -9), /JSON/],
  ['null', /format must be 'omnifft-wisdom'/],
  [{ ...stored, version: 2 }, /version must be 1; received 2/],
  [{ ...stored, entries: {} }, /entries must be a list/],
])('a whole file is skipped with a reason (%#)', (file, reason) => {
  expect(importWisdom(file)).toEqual({ imported: 0, skipped: [{ reason: expect.stringMatching(reason) }] });
});

test.each([undefined, 3, new Uint8Array(2)])('%j is not wisdom', (value) => {
  expectFailure(() => importWisdom(value), 'INVALID_ARGUMENT', /wisdom must be the text/);
});

test.each([
  [{ device: 'an abacus' }, 'it is for an abacus'],
  [{ knobs: { radix: 2 ** 40 } }, 'the device offers no radix 1099511627776'],
  [{ knobs: { tileScale: 1e30 } }, 'the device offers no tileScale 1e+30'],
  [{ knobs: { threads: 1e6 } }, 'the device offers no threads 1000000'],
  [{ knobs: { workgroupSize: 1 } }, 'the device offers no workgroupSize 1'],
  [{ knobs: { strategy: 'guessing' } }, 'the device offers no strategy guessing'],
])('planning skips %j, and explain() says why', (damage, reason) => {
  const expected = planSync(spec).runSync(noise(1920));
  importWisdom(fileOf({ ...own, ...damage }));
  const p = planSync(spec);
  expect(p.explain()).toContain(`wisdom: skipped, since ${reason}`);
  expect(p.runSync(noise(1920))).toEqual(expected);
});

test('no more than 4096 entries are kept', () => {
  const many = Array.from({ length: 4100 }, (_, at) => ({ ...own, problem: `${at}` }));
  const { imported, skipped } = importWisdom({ ...stored, entries: many });
  importWisdom(fileOf(own));
  expect([imported, skipped.length, JSON.parse(exportWisdom()).entries.length]).toEqual([4096, 4, 4096]);
});

// The forward plan takes random knobs and the inverse none, so the two must also agree on 'any' order.
test.each([
  ['fft', 'ifft', [2 ** 17]],
  ['fft', 'ifft', [1009]],
  ['fft', 'ifft', [30, 4, 77]],
  ['rfft', 'irfft', [6, 3600]],
  ['rfft', 'irfft', [2039]],
])('whatever knobs an entry has, %s and %s of %j are right', (kind, inverseKind, shape) => {
  const problem = { kind, shape, precision: 'f64', order: 'any' };
  const inverse = planSync({ ...problem, kind: inverseKind }, { backend: 'js' });
  const x = noise(planSync(problem).buffers().input.length);
  const entry = measuredEntry(problem);
  const offered = Object.entries(knobValues({ backend: wasm, device: wasm.open() }, { kind: 'f64' }, {}));
  for (let seed = 1; seed <= 5; seed++) {
    const draws = noise(2 * offered.length, 1000 * seed + shape[0]).slice(offered.length);
    const chosen = offered.map(([knob, values], at) => [
      knob,
      values[Math.floor((draws[at] + 0.5) * (values.length + 1))],
    ]);
    expect(importWisdom(fileOf({ ...entry, knobs: Object.fromEntries(chosen) })).imported).toBe(1);
    const p = planSync(problem);
    expect(relativeError(inverse.runSync(p.runSync(x)), x), JSON.stringify(chosen)).toBeLessThan(4e-15);
    p.dispose();
  }
});

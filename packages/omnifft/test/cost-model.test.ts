import { createPlan } from '@omnifft/core';
import { finishAsync, problemOf, RULES } from '@omnifft/core/internal';
import { js } from '@omnifft/js';
import { wasm } from '@omnifft/wasm';
import { describe, expect, test } from 'vitest';
import { costsOn } from '../../../backends/threads/src/costs.js';
import { asyncRequest } from '../src/selection/async-request.js';
import { toPlan } from '../src/selection/auto-plan.js';
import { workOf } from '../src/selection/cost/work.js';
import { planBySelection } from '../src/selection/plan-problem.js';
import { Selection } from '../src/selection/selection.js';
import { simulated, UNBEATABLE } from './simulated.js';

const GPU = { startup: 0.3, compile: 0.05, dispatch: 2e-4 };
const discrete = simulated('discrete', { costs: { ...GPU, flops: 10e12, bandwidth: 900e9, transfer: 1.5e9 } });
const integrated = simulated('integrated', { costs: { ...GPU, flops: 400e9, bandwidth: 60e9, transfer: 30e9 } });
const cores = (count) => ({ ...simulated('cores'), costs: (...given) => costsOn(count, false, ...given) });

function selectionOf(spec, others, options = {}) {
  const checked = { isAutomatic: true, candidates: [wasm, js, ...others], options };
  return new Selection(asyncRequest(problemOf({ kind: 'fft', ...spec }), checked));
}
const bestFor = (spec, others, { runs = 1000, ...options } = {}) =>
  selectionOf(spec, others, options).eligible({ runs })[0].backend.name;
const choose = (spec, others) => finishAsync(planBySelection(selectionOf(spec, others), { runs: 1000 })).then(toPlan);

const SMALL = { shape: [1024] };
const LARGE = { shape: [2048, 2048] };

describe('a fast discrete GPU behind a slow bus', () => {
  test('loses on host arrays and wins on resident ones', () => {
    expect(bestFor(LARGE, [discrete])).toBe('wasm');
    expect(bestFor(LARGE, [discrete], { resident: true })).toBe('discrete');
  });

  test('wins on host arrays where each byte needs enough arithmetic', () => {
    expect(bestFor({ shape: [2 ** 20] }, [discrete])).toBe('wasm');
    expect(bestFor({ shape: [1_000_003] }, [discrete])).toBe('discrete');
  });

  test('keeps the data that it holds, unless a run is cheaper than its dispatch', async () => {
    const owner = await createPlan(discrete, { kind: 'fft', shape: [4] });
    const resident = owner.buffers().output;
    expect(bestFor({ shape: [2 ** 16] }, [discrete])).toBe('wasm');
    expect(bestFor({ shape: [2 ** 16] }, [discrete], { resident })).toBe('discrete');
    expect(bestFor({ shape: [64] }, [discrete], { resident })).toBe('wasm');
  });
});

test('an integrated GPU wins large host work, but not for one call', () => {
  expect(bestFor(SMALL, [integrated])).toBe('wasm');
  expect(bestFor(LARGE, [integrated])).toBe('integrated');
  expect(bestFor(LARGE, [integrated], { runs: 1 })).toBe('wasm');
  expect(bestFor(LARGE, [discrete, integrated])).toBe('integrated');
  expect(bestFor(LARGE, [discrete, integrated], { resident: true })).toBe('discrete');
});

test('many cores win large work, as far as the option lets them', () => {
  expect(bestFor(SMALL, [cores(64)])).toBe('wasm');
  expect(bestFor(LARGE, [cores(64)])).toBe('cores');
  expect(bestFor(LARGE, [cores(64)], { threads: 1 })).toBe('wasm');
  expect(bestFor(LARGE, [cores(1)])).toBe('wasm');
  expect(bestFor(LARGE, [cores(64), integrated], { resident: true })).toBe('cores');
  expect(bestFor(LARGE, [cores(2), integrated], { resident: true })).toBe('integrated');
});

test('a small transform starts nothing, however fast, but uses what is started', async () => {
  const eager = simulated('eager', { costs: { ...UNBEATABLE, startup: 1e-6 } });
  const plan = await choose(SMALL, [eager]);
  expect(plan.explain()).toContain('eager is out (the transform is too small to start it for)');
  expect(eager.counts.opened).toBe(0);
  await createPlan(eager, { kind: 'fft', shape: [4] });
  expect((await choose(SMALL, [eager])).backend).toBe('eager');
});

test('a software GPU is found out on opening, and then serves only what no CPU can', async () => {
  const capabilities = { precisions: ['f32', 'f16x2'] };
  const software = simulated('software', { capabilities, costs: UNBEATABLE, deviceCosts: { emulated: true } });
  const plan = await choose(SMALL, [software]);
  expect(plan.backend).toBe('wasm');
  expect(plan.explain()).toContain('software is the last resort');
  expect(software.counts).toMatchObject({ opened: 1, compiled: 0 });
  expect(bestFor(LARGE, [software], { resident: true })).toBe('wasm');
  expect(bestFor({ ...SMALL, precision: 'f16x2' }, [software])).toBe('software');
});

test('a backend that was slow to fail is not asked again', async () => {
  const onOpen = () => {
    throw new Error('no driver');
  };
  const absent = simulated('absent', { costs: { ...UNBEATABLE, startup: 0.01 }, onOpen });
  for (const rows of [256, 257]) {
    const plan = await choose({ shape: [rows, 1024], axes: [1] }, [absent]);
    expect(plan.explain()).toContain('absent is out (no driver)');
    plan.dispose();
  }
  expect(absent.counts.opened).toBe(1);
});

test('missing and senseless costs are those of js', () => {
  const odd = simulated('odd', { costs: { flops: Number.NaN, dispatch: -1, compile: undefined } });
  const estimates = selectionOf(SMALL, [simulated('silent'), odd]).eligible({ runs: 1000 });
  expect(estimates.map(({ backend }) => backend.name)).toEqual(['wasm', 'js', 'silent', 'odd']);
  expect(new Set(estimates.slice(1).map(({ run }) => run)).size).toBe(1);
});

test('explain() has a line for each candidate', async () => {
  const single = simulated('single', { capabilities: { precisions: ['f32'] } });
  const plan = await choose({ ...SMALL, precision: 'f64' }, [single]);
  expect(plan.explain()).toMatch(
    /over 1000 runs\ncandidates:\n {2}wasm: [\d.]+ µs a run, 10 ms to set up\n {2}js: .*\n {2}single is out \(.*no precision 'f64'/,
  );
});

test('a small problem is priced without a draft, and a large one by its stages', () => {
  const small = problemOf({ kind: 'fft', shape: [1024] });
  let drafts = 0;
  workOf({ ...small, emit: () => drafts++ }, RULES);
  expect(drafts).toBe(0);
  const flopsOf = (spec) => workOf(problemOf(spec), RULES).flops;
  expect(flopsOf({ kind: 'fft', shape: [2 ** 16, 16], axes: [1] })).toBe(5 * 2 ** 20 * 4);
  expect(flopsOf({ kind: 'fft', shape: [2 ** 20] })).toBe(5 * 2 ** 20 * 20);
  expect(flopsOf({ kind: 'dct', shape: [2 ** 20] })).toBeGreaterThan(2.5 * 2 ** 20 * 19);
});

import { planIR } from '@omnifft/core/backend';
import { describe, expect, it } from 'vitest';
import { divideAmongThreads, scheduleForVectors, vectorTarget } from '../src/index.js';

const MACHINE = { lanes: 4, fusedMultiplyAdd: false };

function divide(spec, threads, strategy) {
  const plan = planIR({ kind: 'fft', ...spec }, vectorTarget(MACHINE, { kind: 'f32' }), strategy);
  const program = scheduleForVectors(plan, MACHINE);
  return { program, parallel: divideAmongThreads(program, 2, threads) };
}

/** Calls `visit(call, cursors)` for each execution of a kernel's body. */
function walk(steps, counters, visit) {
  for (const step of steps) {
    if (step.repeat) {
      for (let at = 0; at < step.repeat.extent; at++) walk(step.steps, counters.set(step.repeat, at), visit);
      continue;
    }
    const nest = ([loop, ...inner], cursors) => {
      if (!loop) return visit(step, cursors);
      for (let at = 0; at < loop.count; at++) {
        const adjustment = at === loop.count - 1 ? loop.lastAdjustment : undefined;
        nest(
          inner,
          cursors.map((start, cursor) => start + at * loop.steps[cursor] + (adjustment?.[cursor] ?? 0)),
        );
      }
    };
    const start = ({ index }) =>
      index.terms.reduce((to, { loop, stride }) => to + stride * counters.get(loop), index.offset);
    if (step.kernel.body[0].op !== 'prefetch') nest(step.kernel.loops, step.arguments.map(start));
  }
}

function walkItem({ loops, steps }, item, visit) {
  const counters = new Map();
  loops.reduceRight((rest, loop) => {
    counters.set(loop, rest % loop.extent);
    return Math.floor(rest / loop.extent);
  }, item);
  walk(steps, counters, visit);
}

const itemsOf = ({ first, count }) => Array.from({ length: count }, (_, at) => first + at);

function executions(walker) {
  const byBody = new Map();
  walker(({ kernel: { body } }, cursors) => {
    if (!byBody.has(body)) byBody.set(body, []);
    byBody.get(body).push(cursors.join());
  });
  return new Map([...byBody].map(([body, all]) => [body, all.sort().join(' ')]));
}

describe.each([
  ['one long line', { shape: [2 ** 16] }],
  ['a line in six steps', { shape: [2 ** 18] }, 'six-step'],
  ['ragged vectors', { shape: [3 ** 10] }],
  ['a few long rows', { shape: [3, 2 ** 17], axes: [1] }],
  ['a few ragged rows', { shape: [3, 5 ** 7], axes: [1] }],
  ['flat passes', { shape: [30, 45, 50] }, 'stockham'],
  ['three axes', { shape: [30, 45, 50] }],
])('dividing %s', (_, spec, strategy) => {
  const { program, parallel } = divide(spec, 2, strategy);

  it('runs each body at the same cursors as the program', () => {
    const before = executions((visit) => walk(program.steps, new Map(), visit));
    const after = executions((visit) => {
      for (const phase of parallel.phases)
        for (const item of itemsOf(phase)) walkItem(parallel.routines[phase.routine], item, visit);
    });
    expect(after.size).toBe(before.size);
    for (const [body, all] of before) expect(after.get(body) === all).toBe(true);
    expect(Math.max(...parallel.phases.map(({ count }) => count))).toBeGreaterThan(3);
  });

  it('never has two items of a phase write the same shared scalar', () => {
    let clashes = 0;
    for (const phase of parallel.phases) {
      const routine = parallel.routines[phase.routine];
      const writers = new Map();
      for (const item of itemsOf(phase)) {
        walkItem(routine, item, (call, cursors) => {
          for (const { op, at, part } of call.kernel.body) {
            const slot = op === 'store' && call.arguments[at.cursor].base;
            if (op !== 'store' || routine.privateSlots.has(slot)) continue;
            for (let lane = 0; lane < part.size; lane++) {
              const scalar = ((cursors[at.cursor] + at.offset) / 4 + lane) * 16 + slot;
              if ((writers.get(scalar) ?? item) !== item) clashes++;
              writers.set(scalar, item);
            }
          }
        });
      }
    }
    expect(clashes).toBe(0);
  });
});

it('gives each thread its own locals for many rows, and shares them for a few long ones', () => {
  const many = divide({ shape: [64, 4096], axes: [1] }, 2).parallel;
  expect([many.phases.length, many.phases[0].count, many.sharedBytes.size]).toEqual([1, 64, 0]);
  expect(many.privateBytes.size).toBeGreaterThan(0);
  const few = divide({ shape: [3, 2 ** 17], axes: [1] }, 2).parallel;
  expect(few.privateBytes.size).toBe(0);
  expect(few.sharedBytes.size).toBeGreaterThan(0);
});

it('gives whole rows to threads that they divide evenly among, however few', () => {
  const { phases, sharedBytes } = divide({ shape: [2, 2 ** 19], axes: [1] }, 2).parallel;
  expect([phases.map(({ count }) => count), sharedBytes.size]).toEqual([[2], 0]);
});

it('leaves a small program as one item', () => {
  expect(divide({ shape: [1024] }, 8).parallel.phases).toEqual([{ routine: 0, first: 0, count: 1 }]);
});

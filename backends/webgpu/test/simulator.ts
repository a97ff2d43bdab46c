import { argumentsOf, evaluator, ringOf, scalarsIn } from '@omnifft/core/backend';
import { targetFor } from '../dist/limits.js';
import { standingOf } from '../dist/schedule/geometry.js';
import { schedule } from '../dist/schedule/schedule.js';

const OPERATIONS = { add: (a, b) => a + b, sub: (a, b) => a - b, mul: (a, b) => a * b, neg: (a) => -a, copy: (a) => a };

/**
 * A backend that runs the schedule's steps on the host. It has any limits and subgroup size, needs no shader
 * compiler, and fails on a race in workgroup memory, which a software driver would hide. The planner works to
 * `plannedFor`, which is more than `limits` on a device that has failed a probe.
 */
export function simulator(limits, seen = new Set(), plannedFor = limits) {
  const compile = (ir) => {
    const { plan, dispatches } = schedule(ir, limits);
    const ports = [...plan.inputs, ...plan.outputs].map(({ buffer }) => buffer);
    for (const { outline } of dispatches) for (const [, how] of outline.matchAll(/<(.*?)>/g)) seen.add(how);
    const run = (operands) => {
      const memory = new Map(
        plan.temporaries.map((buffer) => [buffer, new Float32Array(scalarsIn(buffer)).fill(Number.NaN)]),
      );
      for (const [at, buffer] of ports.entries())
        memory.set(buffer, at < plan.inputs.length ? operands[at].slice() : operands[at]);
      for (const dispatch of dispatches) {
        const { lines, linesPerGroup, threads } = dispatch.geometry;
        if (threads > limits.threads || dispatch.sharedWords > limits.sharedWords) throw new Error('past the limits');
        for (let group = 0; group * linesPerGroup < lines; group++) runGroup(dispatch, group, memory, limits);
      }
    };
    return { run, describe: () => '', dispose() {} };
  };
  return {
    name: 'simulator',
    capabilities: {
      precisions: ['f32'],
      strategies: ['fused', 'six-step', 'in-place', 'constant-geometry', 'multi-axis'],
      synchronous: false,
      maxArrayBytes: 2 ** 24,
    },
    open: () => ({ description: 'a model', target: () => targetFor(plannedFor, true), compile }),
  };
}

function runGroup({ geometry, steps, sharedWords }, group, memory, limits) {
  const threads = [...Array(geometry.threads).keys()];
  const shared = new Float32Array(sharedWords).fill(Number.NaN);
  const sinceBarrier = new Map();
  const values = [];
  const standings = new Map();
  const standingsIn = (turn) => {
    if (!standings.has(turn))
      standings.set(
        turn,
        threads.map((thread) => standingOf(geometry, turn, thread, group)),
      );
    return standings.get(turn);
  };

  for (const step of steps) {
    const [a, b] = step.inputs.map((value) => values[value]);
    const outputs = step.outputs.map((value) => (values[value] = new Float32Array(threads.length)));
    if (step.op === 'barrier') sinceBarrier.clear();
    else if (step.op === 'constant') outputs[0].fill(step.value);
    else if (step.op === 'swap') {
      const mask = 2 ** step.bit;
      if (mask >= limits.subgroups.least) throw new Error('a shuffle leaves its subgroup');
      for (const thread of threads) {
        outputs[0][thread] = thread & mask ? b[thread ^ mask] : a[thread];
        outputs[1][thread] = thread & mask ? b[thread] : a[thread ^ mask];
      }
    } else if (step.op === 'coefficient') {
      const evaluate = evaluator(step.coefficient, ringOf({ kind: 'f32' }));
      for (const [thread, standing] of standingsIn(step.turn).entries()) {
        const argument = argumentsOf(step.coefficient).reduce((total, index) => total * standing.valueOf(index), 1);
        [outputs[0][thread], outputs[1][thread]] = evaluate(argument);
      }
    } else if (step.site) {
      for (const [thread, standing] of standingsIn(step.site.turn).entries()) {
        const position = standing.positionOf(step.site.access);
        if (position === undefined) continue;
        const { buffer } = step.site.access;
        const at = step.region ? wordOf(step, standing.lineInGroup, position) : position * buffer.components;
        const array = step.region ? shared : memory.get(buffer);
        if (at >= array.length) throw new Error('out of bounds');
        if (step.region && sinceBarrier.has(at) && [step.op, sinceBarrier.get(at)].includes('put'))
          throw new Error('a race');
        if (step.region) sinceBarrier.set(at, step.op);
        for (const [part, output] of outputs.entries()) output[thread] = array[at + part];
        for (const [part, input] of step.inputs.entries()) array[at + part] = values[input][thread];
      }
    } else for (const thread of threads) outputs[0][thread] = OPERATIONS[step.op](a[thread], b?.[thread]);
  }
}

function wordOf({ base, region }, line, position) {
  const word = line * region.lineStride + position * region.positionStride;
  return base + (region.swizzle > 0 ? word ^ ((word >> region.swizzle) & 31) : word);
}

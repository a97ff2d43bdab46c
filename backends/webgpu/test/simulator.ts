import { argumentsOf, evaluator, ringOf, scalarsIn } from '@omnifft/core/backend';
import { targetFor } from '../dist/limits.js';
import { threadCountersOf } from '../dist/schedule/geometry.js';
import { schedule } from '../dist/schedule/schedule.js';

const OPERATIONS = {
  max: Math.max,
  sqrt: Math.sqrt,
  log: Math.log,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  neg: (a) => -a,
  copy: (a) => a,
};

/**
 * A backend that runs the schedule's instructions on the host. It has any limits and subgroup size, needs no shader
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
      operations: ['max', 'sqrt', 'log'],
      synchronous: false,
      maxArrayBytes: 2 ** 24,
    },
    open: () => ({ description: 'a model', target: () => targetFor(plannedFor, true), compile }),
  };
}

function runGroup({ geometry, instructions, sharedWords }, group, memory, limits) {
  const threads = [...Array(geometry.threads).keys()];
  const shared = new Float32Array(sharedWords).fill(Number.NaN);
  const sinceBarrier = new Map();
  const values = [];
  const countersByBlock = new Map();
  const countersIn = (block) => {
    if (!countersByBlock.has(block))
      countersByBlock.set(
        block,
        threads.map((thread) => threadCountersOf(geometry, block, thread, group)),
      );
    return countersByBlock.get(block);
  };

  for (const instruction of instructions) {
    const [a, b] = instruction.inputs.map((value) => values[value]);
    const outputs = instruction.outputs.map((value) => (values[value] = new Float32Array(threads.length)));
    if (instruction.op === 'barrier') sinceBarrier.clear();
    else if (instruction.op === 'constant') outputs[0].fill(instruction.value);
    else if (instruction.op === 'swap') {
      const mask = 2 ** instruction.bit;
      if (mask >= limits.subgroups.least) throw new Error('a shuffle leaves its subgroup');
      for (const thread of threads) {
        outputs[0][thread] = thread & mask ? b[thread ^ mask] : a[thread];
        outputs[1][thread] = thread & mask ? b[thread] : a[thread ^ mask];
      }
    } else if (instruction.op === 'coefficient') {
      const evaluate = evaluator(instruction.coefficient, ringOf({ kind: 'f32' }));
      for (const [thread, counters] of countersIn(instruction.block).entries()) {
        const argument = argumentsOf(instruction.coefficient).reduce(
          (total, index) => total * counters.valueOf(index),
          1,
        );
        [outputs[0][thread], outputs[1][thread]] = evaluate(argument);
      }
    } else if (instruction.reference) {
      for (const [thread, counters] of countersIn(instruction.reference.block).entries()) {
        const position = counters.positionOf(instruction.reference.access);
        if (position === undefined) continue;
        const { buffer } = instruction.reference.access;
        const at = instruction.layout
          ? wordOf(instruction, counters.lineInGroup, position)
          : position * buffer.components;
        const array = instruction.layout ? shared : memory.get(buffer);
        if (at >= array.length) throw new Error('out of bounds');
        if (instruction.layout && sinceBarrier.has(at) && [instruction.op, sinceBarrier.get(at)].includes('put'))
          throw new Error('a race');
        if (instruction.layout) sinceBarrier.set(at, instruction.op);
        for (const [part, output] of outputs.entries()) output[thread] = array[at + part];
        for (const [part, input] of instruction.inputs.entries()) array[at + part] = values[input][thread];
      }
    } else for (const thread of threads) outputs[0][thread] = OPERATIONS[instruction.op](a[thread], b?.[thread]);
  }
}

function wordOf({ base, layout }, line, position) {
  const word = line * layout.lineStride + position * layout.positionStride;
  return base + (layout.swizzle > 0 ? word ^ ((word >> layout.swizzle) & 31) : word);
}

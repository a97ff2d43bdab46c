import type { Frame, Kernel } from './frame.js';
import type { Instruction, Operand, Position } from './shape.js';

const STRIP = 64;

/** Applies an operation to the strips of `values` that start at `a` and `b`. A negation has the two equal. */
export type Compute = (
  op: 'add' | 'sub' | 'mul' | 'neg',
  values: Float64Array,
  to: number,
  a: number,
  b: number,
  count: number,
) => void;

/**
 * Runs a shape that the build did not print. Each instruction is applied to a strip of iterations at a time, so the
 * cost of dispatch is shared, but it is still several times slower than a printed kernel.
 */
export function stripKernel(instructions: readonly Instruction[], compute: Compute = floats): Kernel {
  const values = new Float64Array(instructions.length * STRIP);
  return (frame) => {
    for (let outer = 0; outer < frame.outerCount; outer++) {
      for (let inner = 0; inner < frame.innerCount; inner += STRIP) {
        const count = Math.min(STRIP, frame.innerCount - inner);
        for (let number = 0; number < instructions.length; number++) {
          const instruction = instructions[number];
          const to = number * STRIP;
          if (instruction.op === 'constant')
            for (let at = 0; at < count; at++) values[to + at] = frame.constants[instruction.slot];
          else if (instruction.op === 'read') move(frame, instruction.at, outer, inner, count, values, to, false);
          else if (instruction.op === 'write')
            move(frame, instruction.at, outer, inner, count, values, instruction.value * STRIP, true);
          else {
            const { op, inputs } = instruction;
            compute(op, values, to, inputs[0] * STRIP, inputs[inputs.length - 1] * STRIP, count);
          }
        }
      }
    }
  };
}

const floats: Compute = (op, values, to, a, b, count) => {
  if (op === 'add') for (let at = 0; at < count; at++) values[to + at] = values[a + at] + values[b + at];
  else if (op === 'sub') for (let at = 0; at < count; at++) values[to + at] = values[a + at] - values[b + at];
  else if (op === 'mul') for (let at = 0; at < count; at++) values[to + at] = values[a + at] * values[b + at];
  else for (let at = 0; at < count; at++) values[to + at] = -values[a + at];
};

function locate(frame: Frame, { stream, offset, plus }: Position, outer: number, inner: number): number {
  const cursor = frame.starts[stream] + outer * frame.outerSteps[stream] + inner * frame.innerSteps[stream];
  return cursor + plus + (offset === undefined ? 0 : frame.integers[offset]);
}

function move(
  frame: Frame,
  operand: Operand,
  outer: number,
  inner: number,
  count: number,
  values: Float64Array,
  first: number,
  isWrite: boolean,
): void {
  const { stream, when, gather } = operand;
  const array = frame.arrays[stream];
  const step = frame.innerSteps[stream];
  let position = locate(frame, operand, outer, inner);
  if (when.length === 0 && !gather) {
    if (isWrite) for (let at = 0; at < count; at++, position += step) array[position] = values[first + at];
    else for (let at = 0; at < count; at++, position += step) values[first + at] = array[position];
    return;
  }
  for (let at = 0; at < count; at++, position += step) {
    let holds = true;
    for (let guard = 0; guard < when.length; guard++) {
      holds &&= locate(frame, when[guard], outer, inner + at) >>> 0 < frame.integers[when[guard].limit];
    }
    const further = gather ? frame.arrays[gather.stream][locate(frame, gather, outer, inner + at)] | 0 : 0;
    if (!isWrite) values[first + at] = holds ? array[position + further] : 0;
    else if (holds) array[position] = values[first + at];
  }
}

import type { RealOperation } from '@omnifft/core/backend';
import type { Frame, Kernel } from './frame.js';
import type { Operand, Position, Shape } from './shape.js';

const STRIP = 64;
const SHORTEST_STRIP = 16;

/** A run of `count` iterations of one loop, from `start`, while the other loop is at iteration `row`. */
interface Strip {
  row: number;
  start: number;
  count: number;
  rowSteps: Int32Array;
  steps: Int32Array;
  /** How far each stream's cursor has moved. */
  readonly offsets: Int32Array;
}

/** Applies an operation to the strips of `values` that start at `a` and `b`. With one input, `a` and `b` are equal. */
export type Compute = (
  op: 'add' | 'sub' | 'mul' | 'neg' | RealOperation,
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
export function stripKernel({ instructions, streams }: Shape, compute: Compute = floats): Kernel {
  const values = new Float64Array(instructions.length * STRIP);
  const offsets = new Int32Array(streams.length);
  const strip: Strip = { row: 0, start: 0, count: 0, rowSteps: offsets, steps: offsets, offsets };
  return (frame) => {
    // A short strip would not repay its dispatch, so if the inner loop is short the two loops are interchanged.
    const isInterchanged = frame.innerCount < SHORTEST_STRIP && frame.outerCount > frame.innerCount;
    const rows = isInterchanged ? frame.innerCount : frame.outerCount;
    const length = isInterchanged ? frame.outerCount : frame.innerCount;
    strip.rowSteps = isInterchanged ? frame.innerSteps : frame.outerSteps;
    strip.steps = isInterchanged ? frame.outerSteps : frame.innerSteps;
    for (strip.row = 0; strip.row < rows; strip.row++) {
      for (strip.start = 0; strip.start < length; strip.start += STRIP) {
        const count = Math.min(STRIP, length - strip.start);
        strip.count = count;
        for (let stream = 0; stream < offsets.length; stream++) offsets[stream] = 0;
        for (let number = 0; number < instructions.length; number++) {
          const instruction = instructions[number];
          const to = number * STRIP;
          if (instruction.op === 'constant')
            for (let at = 0; at < count; at++) values[to + at] = frame.constants[instruction.slot];
          else if (instruction.op === 'read') transfer(frame, instruction.at, strip, values, to, false);
          else if (instruction.op === 'write')
            transfer(frame, instruction.at, strip, values, instruction.value * STRIP, true);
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
  else if (op === 'neg') for (let at = 0; at < count; at++) values[to + at] = -values[a + at];
  else if (op === 'max') for (let at = 0; at < count; at++) values[to + at] = Math.max(values[a + at], values[b + at]);
  else for (let at = 0; at < count; at++) values[to + at] = Math[op](values[a + at]);
};

function moveTo(frame: Frame, { stream, move, plus }: Position, strip: Strip): number {
  if (move !== undefined) strip.offsets[stream] += frame.integers[move];
  const cursor = frame.starts[stream] + strip.row * strip.rowSteps[stream] + strip.start * strip.steps[stream];
  return cursor + strip.offsets[stream] + plus;
}

function transfer(
  frame: Frame,
  operand: Operand,
  strip: Strip,
  values: Float64Array,
  first: number,
  isWrite: boolean,
): void {
  const { stream, when, gather } = operand;
  // Guards are affine, so together they hold on one stretch of the strip.
  let from = 0;
  let to = strip.count;
  for (let number = 0; number < when.length; number++) {
    const guard = when[number];
    const last = frame.integers[guard.limit] - 1;
    const step = strip.steps[guard.stream];
    const position = moveTo(frame, guard, strip);
    const start = step < 0 ? last - position : position;
    const pace = Math.abs(step);
    if (start < 0) from = Math.max(from, pace === 0 ? STRIP : ((pace - 1 - start) / pace) | 0);
    if (start > last) to = 0;
    else if (start + pace * (to - 1) > last) to = (((last - start) / pace) | 0) + 1;
  }
  if (!isWrite && to - from < strip.count) for (let at = 0; at < strip.count; at++) values[first + at] = 0;

  const array = frame.storage[frame.slots[stream]];
  const step = strip.steps[stream];
  let position = moveTo(frame, operand, strip) + from * step;
  if (gather) {
    const table = frame.storage[frame.slots[gather.stream]];
    const start = moveTo(frame, gather, strip);
    for (let at = from; at < to; at++, position += step) {
      values[first + at] = array[position + (table[start + at * strip.steps[gather.stream]] | 0)];
    }
  } else if (isWrite) for (let at = from; at < to; at++, position += step) array[position] = values[first + at];
  else for (let at = from; at < to; at++, position += step) values[first + at] = array[position];
}

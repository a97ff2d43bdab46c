import type { HostArray } from '@omnifft/core';
import { hostArrayType, scalarBytes } from '@omnifft/core/backend';
import { type Blocks, floorPowerOfTwo, type Problem, scalarsOf } from '@omnifft/core/internal';
import type { CacheKey, Call } from './call.js';

/** The items in a block of about so many bytes. It is a power of two, so that they fill vectors and workgroups. */
export function capacityFor({ inputPitch, outputPitch }: Blocks, { arithmetic }: Problem, blockBytes: number): number {
  return floorPowerOfTwo(Math.max(1, (1.5 * blockBytes) / ((inputPitch + outputPitch) * scalarBytes(arithmetic))));
}

/** What the plan of a block is kept under, and made from. */
export function blockCall(blocks: Blocks, capacity: number, backend: unknown): CacheKey & Pick<Call, 'problemOf'> {
  const spec = { ...blocks.key, capacity } as unknown as CacheKey['spec'];
  return { spec, controls: { backend }, problemOf: () => blocks.problemFor(capacity) };
}

/**
 * Yields the operands of each block in turn, which the caller must run before it asks for the next. They are views of
 * the problem's own operands, except where a block reaches past the end of a line.
 */
export function* blockOperands(
  { lines, count, inputPitch, outputPitch, lead }: Blocks,
  capacity: number,
  block: Problem,
  operands: readonly HostArray[],
): Generator<HostArray[], void> {
  const ArrayType = hostArrayType(block.arithmetic);
  const lengths = [...block.inputs, ...block.outputs].map(scalarsOf);
  const last = operands.length - 1;
  const [input, output] = [operands[0], operands[last]];
  const [inputLine, outputLine] = [input.length / lines, output.length / lines];
  const current = operands.map((operand, port) => {
    if (port === 0 || port === last || operand.length === lengths[port]) return operand;
    const padded = new ArrayType(lengths[port]);
    padded.set(operand);
    return padded;
  });
  let paddedInput: HostArray | undefined;
  let wholeOutput: HostArray | undefined;

  for (let line = 0; line < lines; line++) {
    for (let item = 0; item < count; item += capacity) {
      const from = item * inputPitch - lead;
      const [first, end] = [
        Math.min(Math.max(0, from), inputLine),
        Math.max(0, Math.min(inputLine, from + lengths[0])),
      ];
      current[0] = input.subarray(line * inputLine + first, line * inputLine + end);
      if (end - first < lengths[0]) {
        paddedInput = paddedInput?.fill(0) ?? new ArrayType(lengths[0]);
        if (end > first) paddedInput.set(current[0], first - from);
        current[0] = paddedInput;
      }

      const to = line * outputLine + item * outputPitch;
      const wanted = Math.min(lengths[last], outputLine - item * outputPitch);
      if (wanted === lengths[last]) current[last] = output.subarray(to, to + wanted);
      else current[last] = wholeOutput ??= new ArrayType(lengths[last]);
      yield current;
      if (wanted < lengths[last]) output.set(current[last].subarray(0, wanted), to);
    }
  }
}

import type { HostArray } from '@omnifft/core';
import { hostArrayType } from '@omnifft/core/backend';
import { type Blocks, type Problem, scalarsOf } from '@omnifft/core/internal';

/**
 * The lines follow one another through the blocks, so that many short lines need few blocks. Each takes this many places:
 * one for each item, and idle ones that keep the next line's input out of reach of its last item.
 */
export function placesInLine({ count, overlap, inputPitch }: Blocks): number {
  return count + Math.max(0, Math.ceil(overlap / inputPitch));
}

export function placesInAll(blocks: Blocks): number {
  return (blocks.lines - 1) * placesInLine(blocks) + blocks.count;
}

/** A run borrows these from the run before, since new arrays would add a tenth to a short call. */
const spares = /* @__PURE__ */ new WeakMap<Problem, readonly [HostArray, HostArray]>();

/** Steps through the blocks of one run. Their operands are views of the run's own, except at the ends of a line. */
export class BlockOperands {
  /** The inputs and then the output of the block that `next` has prepared. */
  readonly current: HostArray[];
  /** The first place of that block. */
  place = -1;
  private readonly input: HostArray;
  private readonly output: HostArray;
  private readonly inputLine: number;
  private readonly outputLine: number;
  private readonly places: number;
  private readonly lengths: readonly number[];
  /** The input and the output of a block at the end of a line. */
  private readonly spare: readonly [HostArray, HostArray];

  constructor(
    readonly blocks: Blocks,
    readonly capacity: number,
    readonly block: Problem,
    operands: readonly HostArray[],
  ) {
    const last = operands.length - 1;
    this.input = operands[0];
    this.output = operands[last];
    this.inputLine = this.input.length / blocks.lines;
    this.outputLine = this.output.length / blocks.lines;
    this.places = placesInLine(blocks);
    this.lengths = block.inputs.concat(block.outputs).map(scalarsOf);
    this.spare = spares.get(block) ?? [this.newOperand(0), this.newOperand(last)];
    spares.delete(block);
    this.current = operands.map((operand, port) => {
      if (port === 0 || port === last || operand.length === this.lengths[port]) return operand;
      const padded = this.newOperand(port);
      padded.set(operand);
      return padded;
    });
  }

  /** Delivers the output of the block that has just run, and prepares the next. Returns false when the run is complete. */
  next(): boolean {
    const { blocks, capacity, current, lengths, places, inputLine, outputLine } = this;
    const last = current.length - 1;
    if (current[last] === this.spare[1]) this.scatter(current[last]);
    this.place = this.place < 0 ? 0 : this.place + capacity;
    if (this.place % places >= blocks.count) this.place += places - (this.place % places);
    const [line, item] = [Math.floor(this.place / places), this.place % places];
    if (line >= blocks.lines) {
      blocks.finish?.(this.output);
      spares.set(this.block, this.spare);
      return false;
    }

    const from = item * blocks.inputPitch - blocks.lead;
    const to = item * blocks.outputPitch;
    const isInLine = item + capacity <= blocks.count;
    current[0] =
      isInLine && from >= 0 && from + lengths[0] <= inputLine
        ? this.input.subarray(line * inputLine + from, line * inputLine + from + lengths[0])
        : this.gather();
    if (isInLine && to + lengths[last] <= outputLine) {
      current[last] = this.output.subarray(line * outputLine + to, line * outputLine + to + lengths[last]);
    } else current[last] = this.spare[1];
    return true;
  }

  private gather(): HostArray {
    const { input, inputLine, place, places } = this;
    const { lines, inputPitch, lead, repeated } = this.blocks;
    const gathered = this.spare[0].fill(0);
    for (let line = Math.floor(place / places); line < lines && line * places < place + this.capacity; line++) {
      // Position p of the line is `origin + p` in the block, which takes the positions from `first` to `end`.
      const origin = (line * places - place) * inputPitch + lead;
      const [first, end] = [Math.max(-lead, -origin), Math.min(places * inputPitch - lead, gathered.length - origin)];
      const [inside, beyond] = [Math.max(first, 0), Math.min(end, inputLine)];
      const start = line * inputLine;
      if (inside < beyond) gathered.set(input.subarray(start + inside, start + beyond), origin + inside);
      if (!repeated) continue;
      for (const [from, to] of [
        [first, Math.min(end, 0)],
        [Math.max(first, inputLine), end],
      ]) {
        for (let at = from; at < to; at++) {
          const source = repeated(at);
          if (source !== undefined) gathered[origin + at] = input[start + source];
        }
      }
    }
    return gathered;
  }

  private scatter(results: HostArray): void {
    const { output, outputLine, place, places } = this;
    const { lines, outputPitch } = this.blocks;
    for (let line = Math.floor(place / places); line < lines && line * places < place + this.capacity; line++) {
      const origin = (line * places - place) * outputPitch;
      const [first, end] = [Math.max(0, -origin), Math.min(outputLine, results.length - origin)];
      output.set(results.subarray(origin + first, origin + end), line * outputLine + first);
    }
  }

  private newOperand(port: number): HostArray {
    return new (hostArrayType(this.block.arithmetic))(this.lengths[port]);
  }
}

import type { HostArrayType } from '@omnifft/core/backend';
import { INNER_COUNT, INNER_STEP, OUTER_COUNT, OUTER_STEP, type SharedKernel, startOf } from '@omnifft/simd/internal';
import { NO_RESULT, OP, type WasmFunction } from '../assembler.js';
import { KernelPrinter } from '../kernel.js';

/** Stands for each of the two loops, so that the printer sets a local aside for its counter. */
const RUN_TIME_LOOP = { count: 0, steps: [] };

/** Prints a shared kernel as a function of its record's address. */
export function printSharedKernel(kernel: SharedKernel, ArrayType: HostArrayType): WasmFunction {
  return new SharedKernelPrinter({ ...kernel, loops: [RUN_TIME_LOOP, RUN_TIME_LOOP] }, ArrayType).print();
}

class SharedKernelPrinter extends KernelPrinter {
  override print(): WasmFunction {
    // No offset is negative, and the record's address must stay as it is.
    this.shifts.fill(0);
    for (let cursor = 1; cursor < this.kernel.cursors; cursor++) this.printField(startOf(cursor)).set(cursor);
    const { parameters, integers, vectors, code } = super.print();
    return { parameters: 1, integers: parameters + integers - 1, vectors, code };
  }

  protected override printLoop(depth: number): void {
    const { code } = this;
    const { cursors } = this.kernel;
    const [count, step] = depth === 0 ? [OUTER_COUNT, OUTER_STEP] : [INNER_COUNT, INNER_STEP];
    const remaining = cursors + depth;
    this.printField(count).set(remaining).byte(OP.loop).byte(NO_RESULT);
    if (depth === 0) this.printLoop(1);
    else this.printBody();
    for (let cursor = 1; cursor < cursors; cursor++) {
      this.printField(startOf(cursor) + step)
        .get(cursor)
        .byte(OP.i32Add)
        .set(cursor);
    }
    code.get(remaining).plus(-1).tee(remaining).byte(OP.brIf).byte(0).byte(OP.end);
  }

  private printField(field: number): KernelPrinter['code'] {
    return this.code
      .get(0)
      .byte(OP.i32Load)
      .memory(4 * field);
  }
}

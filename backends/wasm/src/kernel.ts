import type { HostArrayType } from '@omnifft/core/backend';
import type { Instruction, Kernel, Place } from '@omnifft/core/vector';
import { Code, type Func, NO_RESULT, OP, V128 } from './assembler.js';
import { ARITHMETIC, SIMD, VECTOR_BYTES, WORD_ARITHMETIC } from './simd.js';

/** Arithmetic instructions between two fences. Shorter bodies than `FENCED_BODY` fit the registers in any order. */
const FENCE_PERIOD = 16;
const FENCED_BODY = 96;

/** Prints a kernel as a function of its cursors. */
export function printKernel(kernel: Kernel, ArrayType: HostArrayType): Func {
  return new KernelPrinter(kernel, ArrayType).print();
}

/** Only an address that is always valid may put its offset in the instruction, where the sum does not wrap round. */
function isPlain({ when, indirect }: Place): boolean {
  return when.length === 0 && !indirect;
}

class KernelPrinter {
  private readonly kernel: Kernel;
  private readonly ArrayType: HostArrayType;
  private readonly scalarBytes: number;
  private readonly opcodes: Readonly<Record<string, number>>;
  private readonly code = new Code();
  private readonly locals = new Map<Instruction, number>();
  /** What each cursor is moved by on entry, so that its offsets are not negative. */
  private readonly shifts: number[];
  private readonly firstVector: number;
  private vectors = 0;

  constructor(kernel: Kernel, ArrayType: HostArrayType) {
    this.kernel = kernel;
    this.ArrayType = ArrayType;
    this.scalarBytes = ArrayType.BYTES_PER_ELEMENT;
    this.opcodes = ArrayType === Uint32Array ? WORD_ARITHMETIC : ARITHMETIC[this.scalarBytes];
    this.shifts = Array(kernel.cursors).fill(Infinity);
    let integers = kernel.cursors + kernel.loops.length;
    for (const instruction of kernel.body) {
      if (instruction.op === 'offset') this.locals.set(instruction, integers++);
      if (!('at' in instruction) || !isPlain(instruction.at)) continue;
      const { cursor, offset } = instruction.at;
      this.shifts[cursor] = Math.min(this.shifts[cursor], offset);
    }
    this.shifts = this.shifts.map((shift) => (shift === Infinity ? 0 : shift));
    this.firstVector = integers;
  }

  print(): Func {
    const { cursors } = this.kernel;
    this.advance(this.shifts);
    this.printLoop(0);
    return { parameters: cursors, integers: this.firstVector - cursors, vectors: this.vectors, code: this.code };
  }

  private advance(steps: readonly number[]): void {
    for (const [cursor, step] of steps.entries()) this.code.increment(cursor, step);
  }

  private printLoop(depth: number): void {
    const { code } = this;
    const [loop, inner] = this.kernel.loops.slice(depth);
    if (!loop) {
      this.printBody();
      return;
    }
    const remaining = this.kernel.cursors + depth;
    code.int(loop.count).set(remaining).byte(OP.loop).byte(NO_RESULT);
    if (loop.lastAdjustment) {
      code.get(remaining).int(1).byte(OP.i32Eq).byte(OP.if).byte(NO_RESULT);
      this.advance(loop.lastAdjustment);
      code.byte(OP.end);
    }
    this.printLoop(depth + 1);
    const travelled = (cursor: number): number =>
      inner ? inner.count * inner.steps[cursor] + (inner.lastAdjustment?.[cursor] ?? 0) : 0;
    this.advance(loop.steps.map((step, cursor) => step - travelled(cursor)));
    code.get(remaining).plus(-1).tee(remaining).byte(OP.brIf).byte(0).byte(OP.end);
  }

  /** Locals are reused once their value is dead: an engine's compile time and first tier both pay for each one. */
  private printBody(): void {
    const { body } = this.kernel;
    const lastUser = new Map<Instruction, Instruction>();
    for (const instruction of body) for (const input of instruction.inputs) lastUser.set(input, instruction);
    const free: number[] = [];
    const unfenced = new Set<Instruction>();
    let computed = 0;
    for (const instruction of body) {
      if (!('at' in instruction) && instruction.op !== 'constant' && body.length >= FENCED_BODY) {
        if (++computed % FENCE_PERIOD === 0) this.printFence(unfenced, computed);
        unfenced.add(instruction);
      }
      this.printInstruction(instruction);
      for (const input of instruction.inputs) {
        if (lastUser.get(input) !== instruction) continue;
        lastUser.delete(input);
        unfenced.delete(input);
        free.push(this.localOf(input));
      }
      if (instruction.op === 'store' || instruction.op === 'prefetch') continue;
      if (instruction.op !== 'offset') this.locals.set(instruction, free.pop() ?? this.firstVector + this.vectors++);
      this.code.set(this.localOf(instruction));
    }
  }

  /**
   * V8 before version 13 discards the order of arithmetic: it runs all loads first and then goes breadth first, which
   * spills most of a large codelet. A branch that would store the values makes it compute them here. The branch is as
   * good as never taken, and is harmless if it is, since the start of memory is set aside for it.
   */
  private printFence(values: Set<Instruction>, distinct: number): void {
    const { code } = this;
    code
      .get(0)
      .int(2 ** 31 + distinct + 1)
      .byte(OP.i32Eq)
      .byte(OP.if)
      .byte(NO_RESULT);
    for (const value of values) code.int(0).get(this.localOf(value)).simd(SIMD.store[VECTOR_BYTES]).memory(0);
    code.byte(OP.end);
    values.clear();
  }

  private localOf(instruction: Instruction): number {
    return this.locals.get(instruction) as number;
  }

  private printInstruction(instruction: Instruction): void {
    if ('at' in instruction) this.printAccess(instruction);
    else if (instruction.op === 'constant') this.printConstant(instruction.value);
    else if (instruction.op === 'shuffle') this.printInputs(instruction).printShuffle(instruction.lanes);
    else if (instruction.op === 'mulHigh') {
      for (const opcode of SIMD.wideProducts) this.printInputs(instruction).code.simd(opcode);
      this.printShuffle([1, 3, 5, 7]);
    } else this.printInputs(instruction).code.simd(this.opcodes[instruction.op]);
  }

  private printInputs({ inputs }: Instruction): this {
    for (const input of inputs) this.code.get(this.localOf(input));
    return this;
  }

  private printShuffle(lanes: readonly number[]): void {
    const { code, scalarBytes } = this;
    code.simd(SIMD.shuffle);
    for (const lane of lanes) for (let byte = 0; byte < scalarBytes; byte++) code.byte(lane * scalarBytes + byte);
  }

  private printConstant(value: number): void {
    const lanes = new this.ArrayType(new ArrayBuffer(VECTOR_BYTES)).fill(value);
    this.code.simd(SIMD.constant).raw(new Uint8Array(lanes.buffer));
  }

  private printAccess(instruction: Extract<Instruction, { at: Place }>): void {
    const { code, shifts } = this;
    const { at, op } = instruction;
    const [input] = instruction.inputs;
    for (const [position, { cursor, offset, limit }] of at.when.entries()) {
      code.get(cursor).plus(offset).int(limit).byte(OP.i32LtU);
      if (position > 0) code.byte(OP.i32And);
    }
    if (at.when.length > 0) code.byte(OP.if).byte(op === 'store' ? NO_RESULT : V128);

    const offset = at.offset - shifts[at.cursor];
    code.get(at.cursor).plus(isPlain(at) ? 0 : offset);
    if (at.indirect) code.get(this.localOf(at.indirect)).byte(OP.i32Add);
    if (input) code.get(this.localOf(input));
    const immediate = isPlain(at) ? offset : 0;
    if (op === 'offset') code.byte(OP.i32Load).memory(immediate);
    // WebAssembly has no prefetch, but an engine must keep a load that could trap.
    else if (op === 'prefetch') code.byte(OP.i32Load).memory(immediate).byte(OP.drop);
    else if (op === 'splat') code.simd(SIMD.splat[this.scalarBytes]).memory(immediate);
    else {
      const bytes = instruction.part.size * this.scalarBytes;
      code.simd(SIMD[op === 'load' && input ? 'loadLane' : op][bytes]).memory(immediate);
      if (input && bytes < VECTOR_BYTES) code.byte(instruction.part.position);
    }

    if (at.when.length === 0) return;
    if (op !== 'store') {
      code.byte(OP.else);
      if (input) code.get(this.localOf(input));
      else this.printConstant(0);
    }
    code.byte(OP.end);
  }
}

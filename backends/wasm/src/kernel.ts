import type { HostArrayType } from '@omnifft/core/backend';
import { type Address, type Instruction, type Kernel, stepsAtEnd } from '@omnifft/simd';
import { Code, NO_RESULT, OP, V128, type WasmFunction } from './assembler.js';
import { ARITHMETIC, SIMD, VECTOR_BYTES, WORD_ARITHMETIC } from './simd.js';

/** The number of arithmetic instructions between two fences: see `printFence`. */
const FENCE_PERIOD = 8;
/** A shorter body needs no fences, since its values fit the registers in any order. */
const SHORTEST_FENCED_BODY = 64;
/** Replaces a value's entry in `lastUsers` once its last user has been printed. */
const DEAD = -1;

/** Prints a kernel as a function of its cursors. */
export function printKernel(kernel: Kernel, ArrayType: HostArrayType): WasmFunction {
  return new KernelPrinter(kernel, ArrayType).print();
}

/**
 * Only an address that is always valid may put its offset in the instruction's immediate. WebAssembly adds an immediate
 * without wrapping round, and a guarded or indirect address may rely on wrapping.
 */
function isAlwaysValid({ when, indirect }: Address): boolean {
  return when.length === 0 && !indirect;
}

export class KernelPrinter {
  protected readonly kernel: Kernel;
  private readonly ArrayType: HostArrayType;
  private readonly scalarBytes: number;
  private readonly opcodes: Readonly<Record<string, number>>;
  protected readonly code: Code;
  /** For each instruction's id, the local that holds its value. */
  private readonly locals: Int32Array;
  /** For each instruction's id, the id of the last instruction that uses its value. */
  private readonly lastUsers: Int32Array;
  /** What each cursor is moved by on entry, so that its offsets are not negative. */
  protected readonly shifts: number[];
  private readonly firstVector: number;
  private vectors = 0;

  constructor(kernel: Kernel, ArrayType: HostArrayType) {
    const { body, cursors, loops } = kernel;
    this.kernel = kernel;
    this.ArrayType = ArrayType;
    this.scalarBytes = ArrayType.BYTES_PER_ELEMENT;
    this.opcodes = ArrayType === Uint32Array ? WORD_ARITHMETIC : ARITHMETIC[this.scalarBytes];
    this.code = new Code(256 + 24 * body.length);
    this.locals = new Int32Array(body.reduce((count, { id }) => (id < count ? count : id + 1), 0));
    this.lastUsers = new Int32Array(this.locals.length);
    const lowest: number[] = Array(cursors).fill(Infinity);
    let integers = cursors + loops.length;
    body.forEach((instruction) => {
      const { id, op, inputs } = instruction;
      for (let at = 0; at < inputs.length; at++) this.lastUsers[inputs[at].id] = id;
      if (op === 'offset') this.locals[id] = integers++;
      if (!('at' in instruction) || !isAlwaysValid(instruction.at)) return;
      const { cursor, offset } = instruction.at;
      lowest[cursor] = Math.min(lowest[cursor], offset);
    });
    this.shifts = lowest.map((shift) => (shift === Infinity ? 0 : shift));
    this.firstVector = integers;
  }

  print(): WasmFunction {
    const { cursors } = this.kernel;
    this.advance(this.shifts);
    this.printLoop(0);
    return { parameters: cursors, integers: this.firstVector - cursors, vectors: this.vectors, code: this.code };
  }

  private advance(steps: readonly number[]): void {
    for (const [cursor, step] of steps.entries()) this.code.increment(cursor, step);
  }

  protected printLoop(depth: number): void {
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
    this.advance(stepsAtEnd(loop, inner));
    code.get(remaining).plus(-1).tee(remaining).byte(OP.brIf).byte(0).byte(OP.end);
  }

  /**
   * A local is reused once its value is dead, because each local costs an engine compile time and slows its baseline
   * code.
   */
  protected printBody(): void {
    const { code, locals, lastUsers } = this;
    const { body } = this.kernel;
    const free: number[] = [];
    const unfenced: number[] = [];
    body.forEach((instruction, position) => {
      const { id, op, inputs } = instruction;
      if (unfenced.length === FENCE_PERIOD) this.printFence(unfenced.splice(0), position);
      this.printInstruction(instruction);
      for (let at = 0; at < inputs.length; at++) {
        const input = inputs[at].id;
        if (lastUsers[input] !== id) continue;
        lastUsers[input] = DEAD;
        free.push(locals[input]);
      }
      if (op === 'store' || op === 'prefetch') return;
      if (op !== 'offset') locals[id] = free.pop() ?? this.firstVector + this.vectors++;
      code.set(locals[id]);
      if (body.length >= SHORTEST_FENCED_BODY && op !== 'constant' && !('at' in instruction)) unfenced.push(id);
    });
  }

  /**
   * V8 before version 13 discards the order of arithmetic: it runs all loads first and then goes breadth first, which
   * spills most of a large codelet. A fence is a branch that would store the latest values, which forces V8 to compute
   * them at this point. The branch is almost never taken, and is harmless if it is, since the start of memory is set
   * aside for its stores.
   */
  private printFence(ids: readonly number[], distinct: number): void {
    const { code, locals, lastUsers } = this;
    code
      .get(0)
      .int(2 ** 31 + 2 * distinct + 1)
      .byte(OP.i32Eq)
      .byte(OP.if)
      .byte(NO_RESULT);
    ids.forEach((id) => {
      if (lastUsers[id] !== DEAD) code.int(0).get(locals[id]).simd(SIMD.store[VECTOR_BYTES]).memory(0);
    });
    code.byte(OP.end);
  }

  private printInstruction(instruction: Instruction): void {
    if ('at' in instruction) this.printAccess(instruction);
    else if (instruction.op === 'constant') this.printConstant(instruction.value);
    else if (instruction.op === 'shuffle') this.printInputs(instruction).printShuffle(instruction.lanes);
    else if (instruction.op === 'mulHigh') {
      for (const opcode of SIMD.wideProducts) this.printInputs(instruction).code.simd(opcode);
      this.printShuffle([1, 3, 5, 7]);
    } else {
      this.printInputs(instruction);
      if (instruction.op === 'exponent') this.code.int(this.scalarBytes === 4 ? 23 : 52);
      this.code.simd(this.opcodes[instruction.op]);
    }
  }

  private printInputs({ inputs }: Instruction): this {
    for (let at = 0; at < inputs.length; at++) this.code.get(this.locals[inputs[at].id]);
    return this;
  }

  private printShuffle(lanes: readonly number[]): void {
    const { code, scalarBytes } = this;
    code.simd(SIMD.shuffle);
    for (let byte = 0; byte < VECTOR_BYTES; byte++)
      code.byte(lanes[(byte / scalarBytes) | 0] * scalarBytes + (byte % scalarBytes));
  }

  private printConstant(value: number): void {
    const lanes = new this.ArrayType(new ArrayBuffer(VECTOR_BYTES)).fill(value);
    this.code.simd(SIMD.constant).raw(new Uint8Array(lanes.buffer));
  }

  private printAccess(instruction: Extract<Instruction, { at: Address }>): void {
    const { code, shifts } = this;
    const { at, op } = instruction;
    const hasInput = instruction.inputs.length > 0;
    for (let position = 0; position < at.when.length; position++) {
      const { cursor, offset, limit } = at.when[position];
      code.get(cursor).plus(offset).int(limit).byte(OP.i32LtU);
      if (position > 0) code.byte(OP.i32And);
    }
    if (at.when.length > 0) code.byte(OP.if).byte(op === 'store' ? NO_RESULT : V128);

    const offset = at.offset - shifts[at.cursor];
    code.get(at.cursor).plus(isAlwaysValid(at) ? 0 : offset);
    if (at.indirect) code.get(this.locals[at.indirect.id]).byte(OP.i32Add);
    this.printInputs(instruction);
    const immediate = isAlwaysValid(at) ? offset : 0;
    if (op === 'offset') code.byte(OP.i32Load).memory(immediate);
    // WebAssembly has no prefetch, but an engine must keep a load that could trap.
    else if (op === 'prefetch') code.byte(OP.i32Load).memory(immediate).byte(OP.drop);
    else if (op === 'splat') code.simd(SIMD.splat[this.scalarBytes]).memory(immediate);
    else {
      const bytes = instruction.part.size * this.scalarBytes;
      code.simd(SIMD[op === 'load' && hasInput ? 'loadLane' : op][bytes]).memory(immediate);
      if (hasInput && bytes < VECTOR_BYTES) code.byte(instruction.part.position);
    }

    if (at.when.length === 0) return;
    if (op !== 'store') {
      code.byte(OP.else);
      if (hasInput) this.printInputs(instruction);
      else this.printConstant(0);
    }
    code.byte(OP.end);
  }
}

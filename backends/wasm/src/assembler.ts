const I32 = 0x7f;
export const V128 = 0x7b;
export const NO_RESULT = 0x40;

export const OP = {
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  brIf: 0x0d,
  call: 0x10,
  drop: 0x1a,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  i32Load: 0x28,
  i32Const: 0x41,
  i32Eq: 0x46,
  i32LtU: 0x49,
  i32Add: 0x6a,
  i32Mul: 0x6c,
  i32DivU: 0x6e,
  i32RemU: 0x70,
  i32And: 0x71,
} as const;

/** Bytes in WebAssembly's binary encoding. */
export class Code {
  private buffer: Uint8Array<ArrayBuffer>;
  private length = 0;

  constructor(expectedBytes = 64) {
    this.buffer = new Uint8Array(expectedBytes);
  }

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  byte(value: number): this {
    if (this.length === this.buffer.length) this.reserve(1);
    this.buffer[this.length++] = value;
    return this;
  }

  raw(values: ArrayLike<number>): this {
    this.reserve(values.length);
    this.buffer.set(values, this.length);
    this.length += values.length;
    return this;
  }

  /** Appends an unsigned integer in LEB128, WebAssembly's variable-length encoding. */
  unsigned(value: number): this {
    let rest = value >>> 0;
    for (; rest > 0x7f; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    return this.byte(rest);
  }

  /** Appends other code, preceded by its length in bytes. */
  sized({ bytes }: Code): this {
    return this.unsigned(bytes.length).raw(bytes);
  }

  simd(opcode: number): this {
    return this.withOperand(0xfd, opcode);
  }

  get(local: number): this {
    return this.withOperand(OP.localGet, local);
  }

  set(local: number): this {
    return this.withOperand(OP.localSet, local);
  }

  tee(local: number): this {
    return this.withOperand(OP.localTee, local);
  }

  /** Appends an instruction that pushes the value modulo 2³². */
  int(value: number): this {
    let rest = value | 0;
    this.byte(OP.i32Const);
    for (; rest < -0x40 || rest > 0x3f; rest >>= 7) this.byte((rest & 0x7f) | 0x80);
    return this.byte(rest & 0x7f);
  }

  /** Adds a constant to the top of the stack. */
  plus(value: number): this {
    return value === 0 ? this : this.int(value).byte(OP.i32Add);
  }

  increment(local: number, by: number): this {
    return by === 0 ? this : this.get(local).plus(by).set(local);
  }

  /** A memory instruction's immediates. Alignment is only a hint, and none is promised. */
  memory(offset: number): this {
    return this.withOperand(0, offset);
  }

  /** Appends a byte and an unsigned operand. Most of a kernel has this form, so short operands have a fast path. */
  private withOperand(opcode: number, operand: number): this {
    const { buffer, length } = this;
    if (operand >>> 14 !== 0 || length + 3 > buffer.length) return this.byte(opcode).unsigned(operand);
    buffer[length] = opcode;
    buffer[length + 1] = operand > 0x7f ? operand | 0x80 : operand;
    buffer[length + 2] = operand >> 7;
    this.length = length + (operand > 0x7f ? 3 : 2);
    return this;
  }

  private reserve(more: number): void {
    if (this.length + more <= this.buffer.length) return;
    const larger = new Uint8Array(4 * (this.length + more));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}

/** A function with i32 parameters and no result. Its locals follow the parameters: integers, and then vectors. */
export interface WasmFunction {
  readonly parameters: number;
  readonly integers: number;
  readonly vectors: number;
  readonly code: Code;
}

/** A module that imports `env.memory` and exports its last function as `run`. */
export function assemble(functions: readonly WasmFunction[], { sharedMemory = false } = {}): Uint8Array<ArrayBuffer> {
  const module = new Code().raw([0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0]);
  const section = <Item>(
    id: number,
    items: readonly Item[],
    write: (code: Code, item: Item, at: number) => void,
  ): void => {
    const code = new Code().unsigned(items.length);
    for (const [at, item] of items.entries()) write(code, item, at);
    module.byte(id).sized(code);
  };
  const name = (text: string): Code => new Code().raw([...text].map((letter) => letter.charCodeAt(0)));
  const [TYPES, IMPORTS, FUNCTIONS, EXPORTS, BODIES] = [1, 2, 3, 7, 10];

  section(TYPES, functions, (code, { parameters }) =>
    code.byte(0x60).unsigned(parameters).raw(Array(parameters).fill(I32)).byte(0),
  );
  // The import accepts a memory of any size. A shared memory must state a maximum, and 2¹⁶ pages is the largest
  // allowed.
  const limits = sharedMemory ? new Code().raw([3, 0]).unsigned(2 ** 16).bytes : [0, 0];
  section(IMPORTS, ['memory'], (code, field) => code.sized(name('env')).sized(name(field)).byte(2).raw(limits));
  section(FUNCTIONS, functions, (code, _, at) => code.unsigned(at));
  section(EXPORTS, ['run'], (code, field) =>
    code
      .sized(name(field))
      .byte(0)
      .unsigned(functions.length - 1),
  );
  section(BODIES, functions, (code, { integers, vectors, code: body }) =>
    code.sized(
      new Code().byte(2).unsigned(integers).byte(I32).unsigned(vectors).byte(V128).raw(body.bytes).byte(OP.end),
    ),
  );
  return module.bytes;
}

import type { HostArrayType } from '@omnifft/core/backend';
import { type Address, type Instruction, type Kernel, stepsAtEnd } from '@omnifft/simd';
import { indented, integer, plus, realConstant } from './literals.js';

type Load = Extract<Instruction, { at: Address }>;

/**
 * Prints a kernel as a C function of its cursors. The text starts at the parameter list, with no name, so that equal
 * kernels have equal text.
 */
export function printKernel(kernel: Kernel, ArrayType: HostArrayType): string {
  const cursors = [...Array(kernel.cursors).keys()];
  const advance = (steps: readonly number[]): string[] =>
    steps.flatMap((step, cursor) => (step === 0 ? [] : `c${cursor} += ${integer(step)};`));

  const printLoop = (depth: number): string[] => {
    const [loop, inner] = kernel.loops.slice(depth);
    if (!loop) return new BodyPrinter(kernel.lanes, ArrayType).print(kernel.body);
    const left = `left${depth}`;
    return [
      `for (word ${left} = ${integer(loop.count)}; ${left}; ${left}--) {`,
      ...indented([
        ...(loop.lastAdjustment ? [`if (${left} == 1) { ${advance(loop.lastAdjustment).join(' ')} }`] : []),
        ...printLoop(depth + 1),
        ...advance(stepsAtEnd(loop, inner)),
      ]),
      '}',
    ];
  };
  return [`(${cursors.map((cursor) => `word c${cursor}`).join(', ')}) {`, ...indented(printLoop(0)), '}'].join('\n');
}

class BodyPrinter {
  private readonly lanes: number;
  private readonly ArrayType: HostArrayType;
  private readonly lines: string[] = [];
  private readonly names = new Map<Instruction, string>();
  /** The parts that each load has brought in so far, by position. They are joined when the vector is first used. */
  private readonly parts = new Map<Instruction, string[]>();

  constructor(lanes: number, ArrayType: HostArrayType) {
    this.lanes = lanes;
    this.ArrayType = ArrayType;
  }

  print(body: readonly Instruction[]): string[] {
    for (const instruction of body) this.printInstruction(instruction);
    return this.lines;
  }

  private printInstruction(instruction: Instruction): void {
    const { lanes, names } = this;
    if (instruction.op === 'load') {
      this.printLoad(instruction);
      return;
    }
    const [a, b, c] = instruction.inputs.map((input) => this.nameOf(input));
    const define = (value: string): unknown => names.set(instruction, this.declare(`v${lanes}`, value));
    const broadcast = (scalar: string): string => `{${Array(lanes).fill(scalar).join(', ')}}`;
    switch (instruction.op) {
      case 'constant':
        define(broadcast(
          this.ArrayType === Uint32Array ? `${integer(instruction.value)}u` : realConstant(instruction.value),
        ));
        break;
      case 'shuffle':
        define(`SHUFFLE(i${lanes}, ${a}, ${b}, ${instruction.lanes.map(integer).join(', ')})`);
        break;
      case 'splat':
        define(broadcast(this.read('m1', instruction.at, 'v1')));
        break;
      case 'offset':
        names.set(instruction, this.read('offset', instruction.at, 'word'));
        break;
      case 'prefetch':
        // GCC drops the calls to a function whose only effect is to prefetch. The empty asm counts as another effect.
        this.lines.push(`__builtin_prefetch((void *)(${this.address(instruction.at)}), 0, 2); __asm__ volatile("");`);
        break;
      case 'store':
        this.printStore(instruction.at, instruction.part, a);
        break;
      case 'min':
      case 'mulHigh':
        define(`${instruction.op}${lanes}(${a}, ${b})`);
        break;
      case 'less':
        define(`(v${lanes})(${a} < ${b})`);
        break;
      case 'max':
        define(`MAX(v${lanes}, i${lanes}, ${a}, ${b})`);
        break;
      case 'sqrt': {
        const root = this.ArrayType === Float32Array ? '__builtin_sqrtf' : '__builtin_sqrt';
        define(`{${Array.from({ length: lanes }, (_, lane) => `${root}(${a}[${lane}])`).join(', ')}}`);
        break;
      }
      case 'and':
      case 'or':
        define(`(v${lanes})((i${lanes})${a} ${instruction.op === 'and' ? '&' : '|'} (i${lanes})${b})`);
        break;
      case 'exponent':
        define(`(v${lanes})((i${lanes})${a} >> ${this.ArrayType === Float32Array ? 23 : 52})`);
        break;
      default: {
        const [product, op] = [`${a} * ${b}`, instruction.op];
        const plain = { add: `${a} + ${b}`, sub: `${a} - ${b}`, mul: product, neg: `-${a}`, div: `${a} / ${b}` };
        define({ ...plain, fma: `${product} + ${c}`, fnma: `${c} - ${product}` }[op]);
      }
    }
  }

  /**
   * Whether a part is two 32-bit scalars. Such a part moves as one double, since compilers make poor code for so short
   * a vector.
   */
  private isPair(size: number): boolean {
    return size === 2 && this.ArrayType.BYTES_PER_ELEMENT === 4;
  }

  private printLoad(load: Load): void {
    const { size, position } = load.part;
    const parts = [...(this.parts.get(load.inputs[0]) ?? [])];
    parts[position] = this.isPair(size)
      ? this.read('pair', load.at, 'double')
      : this.read(`m${size}`, load.at, `v${size}`);
    this.parts.set(load, parts);
  }

  private printStore(at: Address, { size, position }: Load['part'], value: string): void {
    const { lanes } = this;
    let [type, part] = [`m${size}`, value];
    if (size === 1) part = `${value}[${position}]`;
    else if (this.isPair(size)) [type, part] = ['pair', `((d${lanes})${value})[${position}]`];
    else if (size < lanes) part = `PART(v${lanes}, v${size}, ${value}, ${position})`;
    const guard = at.when.length > 0 ? `if (${condition(at)}) ` : '';
    this.lines.push(`${guard}*(${type} *)(${this.address(at)}) = ${part};`);
  }

  private nameOf(instruction: Instruction): string {
    const name = this.names.get(instruction) ?? this.join(instruction as Load);
    this.names.set(instruction, name);
    return name;
  }

  /** Builds a vector from its parts as a tree: inserting them one by one in a wide register is much slower. */
  private join(load: Load): string {
    const { size } = load.part;
    const parts = this.parts.get(load) as string[];
    const joined = (first: number, count: number): string => {
      const [type, own] = [`v${count * size}`, Array.from({ length: count }, (_, at) => parts[first + at])];
      if (own.every((part) => part === undefined)) return `(${type}){0}`;
      if (count === 1) return own[0];
      const elements = `{${own.map((part) => part ?? '0').join(', ')}}`;
      if (size === 1) return this.declare(type, elements);
      if (this.isPair(size)) return this.declare(type, `(${type})(d${count * size})${elements}`);
      const halves = [joined(first, count / 2), joined(first + count / 2, count / 2)];
      return this.declare(
        type,
        `JOIN(${[type, `v${(count * size) / 2}`, ...halves, ...Array(count * size).keys()].join(', ')})`,
      );
    };
    return joined(0, this.lanes / size);
  }

  /** A variable that holds what is at a place, or zero where its conditions fail. */
  private read(stored: string, at: Address, type: string): string {
    const value = `*(${stored} *)(${this.address(at)})`;
    if (at.when.length === 0) return this.declare(type, value);
    const name = this.declare(type, '{0}');
    this.lines.push(`if (${condition(at)}) ${name} = ${value};`);
    return name;
  }

  private address({ cursor, offset, indirect }: Address): string {
    return `c${cursor}${plus(offset)}${indirect ? ` + ${this.nameOf(indirect)}` : ''}`;
  }

  private declare(type: string, value: string): string {
    const name = `x${this.lines.length}`;
    this.lines.push(`${type} ${name} = ${value};`);
    return name;
  }
}

function condition({ when }: Address): string {
  return when.map(({ cursor, offset, limit }) => `(uword)(c${cursor}${plus(offset)}) < ${integer(limit)}`).join(' && ');
}

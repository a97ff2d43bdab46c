import {
  type Access,
  argumentsOf,
  type Codelet,
  type Coefficient,
  type Gather,
  type Index,
  type LogicalBuffer,
  type RealOperation,
  type Scalar,
} from '@omnifft/core/backend';
import { identityOf, scaled, termsKey } from '@omnifft/core/ir';

/**
 * A position in a stream: its cursor plus a literal. If there is a `move`, the cursor first moves by `integers[move]`,
 * and stays there for the rest of the iteration. Moving the cursor takes one instruction, and there are too few
 * registers to keep the offsets in.
 */
export interface Position {
  readonly stream: number;
  readonly move?: number;
  readonly plus: number;
}

export interface Operand extends Position {
  /** For a gather, the position in a table from which a further offset is read. */
  readonly gather?: Position;
  /** The guards. The access happens only if each of these positions is at least 0 and below `integers[limit]`. */
  readonly when: readonly (Position & { readonly limit: number })[];
}

/** Values are named by the number of the instruction that makes them. */
export type Instruction =
  | { readonly op: 'constant'; readonly slot: number }
  | { readonly op: 'read'; readonly at: Operand }
  | { readonly op: 'write'; readonly at: Operand; readonly value: number }
  | { readonly op: 'add' | 'sub' | 'mul' | 'neg' | RealOperation; readonly inputs: readonly number[] };

/** Something that a kernel steps through as it loops. Only the strides of an index count: offsets are in the operands. */
export type Stream =
  | { readonly kind: 'buffer'; readonly buffer: LogicalBuffer; readonly index: Index }
  | { readonly kind: 'counter'; readonly index: Index }
  | { readonly kind: 'gather'; readonly gather: Gather; readonly scale: number }
  /** A table with one record for each iteration that the coefficients depend on. It holds each of them as [re, im]. */
  | { readonly kind: 'coefficients'; readonly coefficients: Coefficient[] };

/**
 * A codelet with its sizes, strides and constants taken out. What remains, the instructions, is the same for a great
 * many stages, and so can be printed before any of them is planned.
 */
export class Shape {
  readonly instructions: Instruction[] = [];
  readonly streams: Stream[] = [];
  readonly integers: number[] = [];
  readonly constants: number[] = [];
  /** How far each stream's cursor has moved by the end of an iteration. */
  readonly offsets: number[] = [];
  /** For each stream, the entry of `integers` by which its cursor moves before its first access. */
  readonly firstMoves: number[] = [];
  private readonly streamNumbers = new Map<string, number>();
  private previous?: Position;

  constructor({ scalars, stores }: Codelet) {
    const numbers = new Map<Scalar, number>();
    const loads = scalars.filter(({ op }) => op === 'load');
    // A value is computed only when it is first needed, to spare registers. Loads are issued in pairs, which are mostly
    // neighbours in memory.
    const numberOf = (scalar: Scalar): number => {
      const first = loads.indexOf(scalar) & ~1;
      for (const value of first < 0 ? [scalar] : loads.slice(first, first + 2))
        if (!numbers.has(value)) numbers.set(value, this.instructions.push(this.instructionFor(value, numberOf)) - 1);
      return numbers.get(scalar) as number;
    };
    // All loads come before the first store, since a stage may work in place.
    for (const scalar of scalars) if ('inputs' in scalar && !loads.every((load) => numbers.has(load))) numberOf(scalar);
    loads.forEach(numberOf);
    for (const { access, component, value: scalar } of stores) {
      const value = numberOf(scalar);
      this.instructions.push({ op: 'write', at: this.operand('write', access, component), value });
    }
  }

  /**
   * A 52-bit digest of the instructions, which keeps the table of printed shapes small. With a hundred shapes printed,
   * the chance that another is taken for one of them is below 10⁻¹³.
   */
  get key(): string {
    const text = JSON.stringify(this.instructions);
    let [low, high] = [0x811c9dc5, 0x9e3779b9];
    for (let at = 0; at < text.length; at++) {
      low = Math.imul(low ^ text.charCodeAt(at), 0x01000193);
      high = Math.imul((high ^ (high >>> 15)) + low, 0x85ebca6b);
    }
    return ((high >>> 0) * 2 ** 20 + (low >>> 12)).toString(36);
  }

  private instructionFor(scalar: Scalar, numberOf: (input: Scalar) => number): Instruction {
    if (scalar.op === 'constant') return { op: 'constant', slot: this.constants.push(scalar.value) - 1 };
    if (scalar.op === 'load') return { op: 'read', at: this.operand('read', scalar.access, scalar.component) };
    if (scalar.op !== 'coefficient') return { op: scalar.op, inputs: scalar.inputs.map(numberOf) };
    const { coefficient, component } = scalar;
    const loops = argumentsOf(coefficient).flatMap(({ terms }) => terms.map(({ loop }) => identityOf(loop)));
    const stream = this.stream(`coefficients ${loops.sort()}`, { kind: 'coefficients', coefficients: [] });
    const { coefficients } = this.streams[stream] as Extract<Stream, { kind: 'coefficients' }>;
    if (!coefficients.includes(coefficient)) coefficients.push(coefficient);
    return {
      op: 'read',
      at: { ...this.inRecord(stream, 2 * coefficients.indexOf(coefficient) + component), when: [] },
    };
  }

  private stream(key: string, stream: Stream): number {
    const number = this.streamNumbers.get(key) ?? this.streams.push(stream) - 1;
    this.streamNumbers.set(key, number);
    return number;
  }

  private integer(value: number): number {
    return this.integers.push(value) - 1;
  }

  private moved(stream: number, offset: number): Position {
    const move = this.integer(offset - (this.offsets[stream] ?? 0));
    this.offsets[stream] = offset;
    this.firstMoves[stream] ??= move;
    return { stream, move, plus: 0 };
  }

  /** A position in this iteration's record of a table, whose cursor moves only once. */
  private inRecord(stream: number, plus: number): Position {
    return stream in this.firstMoves ? { stream, plus } : { ...this.moved(stream, 0), plus };
  }

  private operand(role: 'read' | 'write', { buffer, index, guards, gather }: Access, component: number): Operand {
    const scalars = scaled(index, buffer.components);
    const name = `${role} ${identityOf(buffer)} ${termsKey(scalars.terms)}`;
    const stream = this.stream(name, { kind: 'buffer', buffer, index: scalars });
    const offset = scalars.offset + component;

    // An access to the scalar right after the previous one needs no move of its own, which halves the index arithmetic.
    const follows = this.previous?.stream === stream && this.previous.plus === 0 && this.offsets[stream] === offset - 1;
    this.previous = follows ? { stream, plus: 1 } : this.moved(stream, offset);

    const when = guards.map(({ index, limit }, at) => ({
      ...this.moved(this.stream(`counter ${at} ${termsKey(index.terms)}`, { kind: 'counter', index }), index.offset),
      limit: this.integer(limit),
    }));
    if (!gather) return { ...this.previous, when };
    const key = `gather ${identityOf(gather.table)} ${termsKey(gather.index.terms)} ${gather.index.offset} ${gather.stride}`;
    const offsets = this.stream(key, { kind: 'gather', gather, scale: gather.stride * buffer.components });
    return { ...this.previous, when, gather: this.inRecord(offsets, 0) };
  }
}

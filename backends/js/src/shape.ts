import {
  type Access,
  argumentsOf,
  type Codelet,
  type Coefficient,
  type Gather,
  type Index,
  type LogicalBuffer,
  type Scalar,
} from '@omnifft/core/backend';
import { identityOf, scaled, termsKey } from '@omnifft/core/internal';

/** A stream's cursor, plus `integers[offset]` if there is one, plus a literal. */
export interface Position {
  readonly stream: number;
  readonly offset?: number;
  readonly plus: number;
}

export interface Operand extends Position {
  /** Where to read a further offset. */
  readonly gather?: Position;
  /** Each must be below `integers[limit]`, and not negative. */
  readonly when: readonly (Position & { readonly limit: number })[];
}

/** Values are named by the number of the instruction that makes them. */
export type Instruction =
  | { readonly op: 'constant'; readonly slot: number }
  | { readonly op: 'read'; readonly at: Operand }
  | { readonly op: 'write'; readonly at: Operand; readonly value: number }
  | { readonly op: 'add' | 'sub' | 'mul' | 'neg'; readonly inputs: readonly number[] };

/** Something that a kernel steps through as it loops. */
export type Stream =
  | { readonly kind: 'buffer'; readonly buffer: LogicalBuffer; readonly terms: Index['terms'] }
  | { readonly kind: 'counter'; readonly terms: Index['terms'] }
  | { readonly kind: 'gather'; readonly gather: Gather; readonly scale: number }
  /** A record of all of them, as [re, im], for each iteration that they depend on. */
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
  private readonly streamNumbers = new Map<string, number>();
  private previous?: Position;

  constructor({ scalars, stores }: Codelet) {
    const numbers = new Map<Scalar, number>();
    const lastLoad = scalars.findLastIndex(({ op }) => op === 'load');
    let stored = 0;
    for (const [position, scalar] of scalars.entries()) {
      numbers.set(scalar, this.instructions.length);
      this.instructions.push(this.instructionFor(scalar, numbers));
      // Stores wait for the loads, since a stage may work in place.
      for (; position >= lastLoad && numbers.has(stores[stored]?.value); stored++) {
        const { access, component, value } = stores[stored];
        this.instructions.push({
          op: 'write',
          at: this.operand('write', access, component),
          value: numbers.get(value) as number,
        });
      }
    }
  }

  /** A 64-bit digest of the instructions, which keeps the table of printed shapes small. */
  get key(): string {
    const text = JSON.stringify(this.instructions);
    let [low, high] = [0x811c9dc5, 0x9e3779b9];
    for (let at = 0; at < text.length; at++) {
      low = Math.imul(low ^ text.charCodeAt(at), 0x01000193);
      high = Math.imul((high ^ (high >>> 15)) + low, 0x85ebca6b);
    }
    return `${(low >>> 0).toString(36)}-${(high >>> 0).toString(36)}`;
  }

  private instructionFor(scalar: Scalar, numbers: ReadonlyMap<Scalar, number>): Instruction {
    if (scalar.op === 'constant') return { op: 'constant', slot: this.constants.push(scalar.value) - 1 };
    if (scalar.op === 'load') return { op: 'read', at: this.operand('read', scalar.access, scalar.component) };
    if (scalar.op !== 'coefficient')
      return { op: scalar.op, inputs: scalar.inputs.map((input) => numbers.get(input) as number) };
    const { coefficient, component } = scalar;
    const loops = argumentsOf(coefficient).flatMap(({ terms }) => terms.map(({ loop }) => identityOf(loop)));
    const stream = this.stream(`coefficients ${loops.sort()}`, { kind: 'coefficients', coefficients: [] });
    const { coefficients } = this.streams[stream] as Extract<Stream, { kind: 'coefficients' }>;
    if (!coefficients.includes(coefficient)) coefficients.push(coefficient);
    return { op: 'read', at: { stream, plus: 2 * coefficients.indexOf(coefficient) + component, when: [] } };
  }

  private stream(key: string, stream: Stream): number {
    const number = this.streamNumbers.get(key) ?? this.streams.push(stream) - 1;
    this.streamNumbers.set(key, number);
    return number;
  }

  private integer(value: number): number {
    return this.integers.push(value) - 1;
  }

  private operand(role: 'read' | 'write', { buffer, index, guards, gather }: Access, component: number): Operand {
    const { offset, terms } = scaled(index, buffer.components);
    const stream = this.stream(`${role} ${identityOf(buffer)} ${termsKey(terms)}`, { kind: 'buffer', buffer, terms });

    // The second of two neighbours borrows the first one's offset, which halves the index arithmetic.
    const { previous } = this;
    const follows =
      previous?.stream === stream &&
      previous.plus === 0 &&
      this.integers[previous.offset as number] === offset + component - 1;
    this.previous = follows ? { ...previous, plus: 1 } : { stream, offset: this.integer(offset + component), plus: 0 };

    const when = guards.map((guard) => ({
      stream: this.stream(`counter ${termsKey(guard.index.terms)}`, { kind: 'counter', terms: guard.index.terms }),
      offset: this.integer(guard.index.offset),
      plus: 0,
      limit: this.integer(guard.limit),
    }));
    if (!gather) return { ...this.previous, when };
    const key = `gather ${identityOf(gather.table)} ${termsKey(gather.index.terms)} ${gather.index.offset} ${gather.stride}`;
    const offsets = this.stream(key, { kind: 'gather', gather, scale: gather.stride * buffer.components });
    return { ...this.previous, when, gather: { stream: offsets, plus: 0 } };
  }
}

import { type Coefficient, evaluator, type IndexTable, type Loop, ringOf } from '@omnifft/core/backend';
import { identityOf, iterationsOf, productsOver, strideOf } from '@omnifft/core/ir';
import type { Dialect } from '../arithmetic/dialect.js';

export type Root = Extract<Coefficient, { op: 'root' }>;

interface Block {
  /** In 8-byte entries. */
  readonly start: number;
  fill(words: Uint32Array): void;
}

/**
 * A plan's constants, in one buffer of 8-byte entries. Each method gives the entry at which its table starts.
 * A coefficient takes one entry for each word of a scalar.
 */
export class Tables {
  private readonly dialect: Dialect;
  private readonly blocks = new Map<string, Block>();
  private entries = 0;

  constructor(dialect: Dialect) {
    this.dialect = dialect;
  }

  get bytes(): number {
    return 8 * this.entries;
  }

  /** A table that a rule supplied, followed by a zero to which positions out of range are clamped. */
  whole(coefficient: Extract<Coefficient, { op: 'table' }>): number {
    return this.elements(
      `table ${identityOf(coefficient.table)}`,
      coefficient,
      coefficient.table.length + 1,
      () => (at) => at,
    );
  }

  /** A twiddle at each iteration of its loops, so that neighbouring threads read neighbouring entries. */
  inOrder(root: Root, loops: readonly Loop[]): number {
    const walks = root.exponent.map((index) => [
      index.offset,
      ...loops.map((loop) => [loop.extent, strideOf(index, loop)]),
    ]);
    return this.elements(`${root.order} ${walks.join(';')}`, root, iterationsOf(loops), () => {
      const exponents = productsOver(root.exponent, loops);
      return (at) => exponents[at];
    });
  }

  /** W^0, W^step, W^(2·step) and so on. */
  powers(root: Root, step: number, count: number): number {
    return this.elements(`${root.order} by ${step}`, root, count, () => (at) => at * step);
  }

  /** The index table of a gather, with two positions in each entry. */
  positions(table: IndexTable): number {
    return this.block(`positions ${identityOf(table)}`, Math.ceil(table.length / 2), (words) =>
      words.set(table.values()),
    );
  }

  /** Plain f32 values, two to an entry. Tables with the same `name` must have the same values. */
  floats(name: string, values: readonly number[]): number {
    return this.block(name, Math.ceil(values.length / 2), (words) =>
      words.set(new Uint32Array(Float32Array.from(values).buffer)),
    );
  }

  contents(): ArrayBuffer {
    const bytes = new ArrayBuffer(this.bytes);
    for (const { start, fill } of this.blocks.values()) fill(new Uint32Array(bytes, 8 * start));
    return bytes;
  }

  private elements(
    key: string,
    coefficient: Coefficient,
    count: number,
    argumentsAt: () => (at: number) => number,
  ): number {
    const { arithmetic, scalarWords, wordsOf } = this.dialect;
    return this.block(key, count * scalarWords, (words) => {
      const [evaluate, argumentAt] = [evaluator(coefficient, ringOf(arithmetic)), argumentsAt()];
      const scalars = new Float64Array(2 * count);
      for (let at = 0; at < count; at++) {
        const element = evaluate(argumentAt(at));
        scalars[2 * at] = element[0];
        scalars[2 * at + 1] = element[1];
      }
      words.set(wordsOf(scalars));
    });
  }

  private block(key: string, entries: number, fill: Block['fill']): number {
    const known = this.blocks.get(key);
    if (known) return known.start;
    this.blocks.set(key, { start: this.entries, fill });
    this.entries += entries;
    return this.entries - entries;
  }
}

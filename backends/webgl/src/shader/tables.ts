import { argumentsOf, type Coefficient, evaluator, type IndexTable, type Loop, ringOf } from '@omnifft/core/backend';
import { along, iterationsOf, loopsUsedBy, productsOver } from '@omnifft/core/ir';

/**
 * The contents of a texture that a plan keeps between runs. `values` is called only once the plan is known to fit in
 * memory.
 */
export interface ConstantTable {
  readonly length: number;
  readonly components: 1 | 2;
  values(): ArrayLike<number>;
}

/** The coefficient at each iteration of the loops, the last fastest. */
function tabulated(coefficient: Coefficient, loops: readonly Loop[]): ConstantTable {
  const length = iterationsOf(loops);
  const values = (): Float32Array => {
    const valueAt = evaluator(coefficient, ringOf({ kind: 'f32' }));
    const products = productsOver(argumentsOf(coefficient), loops);
    const table = new Float32Array(2 * length);
    for (let at = 0; at < length; at++) {
      const value = valueAt(products[at]);
      table[2 * at] = value[0];
      table[2 * at + 1] = value[1];
    }
    return table;
  };
  return { length, components: 2, values };
}

/** The tables of one plan, shared among its draws. */
export class Tables {
  private readonly known = new Map<Coefficient | IndexTable | number, ConstantTable>();

  /**
   * A table of a coefficient's values, and the loops that index the table. Those are the stage's loops that the
   * coefficient depends on.
   */
  coefficient(coefficient: Coefficient, stageLoops: readonly Loop[]): [ConstantTable, Loop[]] {
    const loops = loopsUsedBy(argumentsOf(coefficient), stageLoops);
    return [this.once(coefficient, () => tabulated(coefficient, loops)), loops];
  }

  positions(table: IndexTable): ConstantTable {
    return this.once(table, () => ({ length: table.length, components: 1, values: () => table.values() }));
  }

  /** The DFT matrix of a butterfly, with one row for each of its results. */
  matrix(radix: number, direction: 1 | -1): ConstantTable {
    const [row, column] = ['row', 'column'].map((name) => ({ name, extent: radix }));
    const entry: Coefficient = { op: 'root', order: radix, exponent: [along(row, direction), along(column)] };
    return this.once(direction * radix, () => tabulated(entry, [row, column]));
  }

  private once(key: Coefficient | IndexTable | number, make: () => ConstantTable): ConstantTable {
    const constants = this.known.get(key) ?? make();
    this.known.set(key, constants);
    return constants;
  }
}

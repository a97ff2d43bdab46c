import { argumentsOf, type Coefficient, evaluator, type IndexTable, type Loop, ringOf } from '@omnifft/core/backend';
import { along, iterationsOf, loopsUsedBy, productsOver } from '@omnifft/core/internal';

/** The contents of a texture that a plan keeps. They are computed only once the plan is known to fit. */
export interface Constants {
  readonly length: number;
  readonly components: 1 | 2;
  values(): ArrayLike<number>;
}

/** The coefficient at each iteration of the loops, the last fastest. */
function tabulated(coefficient: Coefficient, loops: readonly Loop[]): Constants {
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
  private readonly known = new Map<Coefficient | IndexTable | number, Constants>();

  /** Laid out over those of the stage's loops that it depends on, which are returned with it. */
  coefficient(coefficient: Coefficient, stageLoops: readonly Loop[]): [Constants, Loop[]] {
    const loops = loopsUsedBy(argumentsOf(coefficient), stageLoops);
    return [this.once(coefficient, () => tabulated(coefficient, loops)), loops];
  }

  positions(table: IndexTable): Constants {
    return this.once(table, () => ({ length: table.length, components: 1, values: () => table.values() }));
  }

  /** What a butterfly multiplies its points by: a row for each result. */
  matrix(radix: number, direction: 1 | -1): Constants {
    const [row, column] = ['row', 'column'].map((name) => ({ name, extent: radix }));
    const entry: Coefficient = { op: 'root', order: radix, exponent: [along(row, direction), along(column)] };
    return this.once(direction * radix, () => tabulated(entry, [row, column]));
  }

  private once(key: Coefficient | IndexTable | number, make: () => Constants): Constants {
    const constants = this.known.get(key) ?? make();
    this.known.set(key, constants);
    return constants;
  }
}

import { type Arithmetic, argumentsOf, type Index, type Loop, ringOf } from '@omnifft/core/backend';
import { enumerate, iterationsOf, loopsUsedBy, productsOver, rowMajor, scaled, writerOf } from '@omnifft/core/ir';
import type { Stream } from './shape.js';

/** How a stream is addressed: its position as a function of the loops, and its table if it has one. */
export interface Addressing {
  readonly index: Index;
  readonly tableLength: number;
  readonly fill?: (table: Float64Array) => void;
}

/** Works out how to address a stream. If it has a table, the records are listed in the order of `loops`. */
export function addressingOf(stream: Stream, loops: readonly Loop[], arithmetic: Arithmetic): Addressing {
  if ('index' in stream) return { index: stream.index, tableLength: 0 };
  const indexes = stream.kind === 'gather' ? [stream.gather.index] : argumentsOf(stream.coefficients[0]);
  const varying = loopsUsedBy(indexes, loops);
  const record = stream.kind === 'gather' ? 1 : 2 * stream.coefficients.length;
  const tableLength = record * iterationsOf(varying);

  const fill = (table: Float64Array): void => {
    if (stream.kind === 'gather') {
      const positions = stream.gather.table.values();
      table.set(enumerate(stream.gather.index, varying).map((at) => stream.scale * (positions[at] ?? 0)));
      return;
    }
    for (const [column, coefficient] of stream.coefficients.entries()) {
      const write = writerOf(coefficient, ringOf(arithmetic));
      const products = productsOver(argumentsOf(coefficient), varying);
      for (let row = 0; row < products.length; row++) write(products[row], table, row * record + 2 * column, 1);
    }
  };
  return { index: scaled(rowMajor(varying), record), tableLength, fill };
}

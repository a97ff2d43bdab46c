import { type Arithmetic, argumentsOf, type Index, type Loop, ringOf } from '@omnifft/core/backend';
import {
  enumerate,
  iterationsOf,
  loopsUsedBy,
  rowMajor,
  scaled,
  strideOf,
  sum,
  type Writer,
  writerOf,
} from '@omnifft/core/ir';
import type { Stream } from './shape.js';

/** How a stream is addressed: its position as a function of the loops, and its table if it has one. */
export interface Addressing {
  readonly index: Index;
  readonly tableLength: number;
  /** It yields every so often, so that a long table can be filled in slices. */
  readonly fill?: (table: Float64Array) => Generator<void, void>;
}

export const NO_LOOP: Loop = { name: 'once', extent: 1 };
const RECORDS_AT_A_TIME = 4096;

/** Works out how to address a stream. If it has a table, the records are listed in the order of `loops`. */
export function addressingOf(stream: Stream, loops: readonly Loop[], arithmetic: Arithmetic): Addressing {
  if ('index' in stream) return { index: stream.index, tableLength: 0 };
  const indexes = stream.kind === 'gather' ? [stream.gather.index] : argumentsOf(stream.coefficients[0]);
  const varying = loopsUsedBy(indexes, loops);
  const record = stream.kind === 'gather' ? 1 : 2 * stream.coefficients.length;
  const tableLength = record * iterationsOf(varying);

  function* fillColumn(table: Float64Array, write: Writer, [a, b = sum(1)]: readonly Index[]): Generator<void, void> {
    const [rows, last] = [varying.slice(0, -1), varying.at(-1) ?? NO_LOOP];
    const [startsA, startsB] = [enumerate(a, rows), enumerate(b, rows)];
    const [stepA, stepB, { extent }] = [strideOf(a, last), strideOf(b, last), last];
    const fillRange = (first: number, end: number): void => {
      for (let at = first, row = Math.floor(first / extent); at < end; row++) {
        for (let counter = at - row * extent; counter < extent && at < end; counter++, at++) {
          write((startsA[row] + stepA * counter) * (startsB[row] + stepB * counter), table, at * record, 1);
        }
      }
    };
    for (let first = 0, records = tableLength / record; first < records; first += RECORDS_AT_A_TIME) {
      yield fillRange(first, Math.min(records, first + RECORDS_AT_A_TIME));
    }
  }

  function* fill(table: Float64Array): Generator<void, void> {
    if (stream.kind === 'gather') {
      const positions = stream.gather.table.values();
      const write: Writer = (entry, target, at) => {
        target[at] = stream.scale * (positions[entry] ?? 0);
      };
      yield* fillColumn(table, write, indexes);
    } else if ('coefficients' in stream) {
      for (const [column, coefficient] of stream.coefficients.entries()) {
        yield* fillColumn(
          table.subarray(2 * column),
          writerOf(coefficient, ringOf(arithmetic)),
          argumentsOf(coefficient),
        );
      }
    }
  }
  return { index: scaled(rowMajor(varying), record), tableLength, fill };
}

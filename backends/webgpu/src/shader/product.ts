import { dftMatrix } from '@omnifft/core/ir';
import type { Dialect, Factors } from '../arithmetic/dialect.js';

/**
 * The complex DFT of the `side` scalars `x0`, `x1` and so on, as a sum of matrix products. It is a single product
 * unless the arithmetic splits its operands into pieces.
 */
export function factorsOf(dialect: Dialect, side: number): Factors {
  const matrix = dftMatrix(side / 2);
  const vector = matrix.map((_, at) => `x${at}`);
  return (
    dialect.factors?.(vector, matrix) ?? {
      type: dialect.scalar,
      statements: [],
      vectors: [vector],
      matrices: [matrix],
      terms: [[0, 0]],
      finish: (sum) => sum,
    }
  );
}

/**
 * The function `product<side>`, from the statements and the scalars of its result. The result is a structure with the
 * members `s0`, `s1` and so on, because naga has mistranslated functions that return arrays:
 * https://github.com/gfx-rs/wgpu/issues/4393.
 */
export function productFunction(
  { scalar }: Dialect,
  statements: readonly string[],
  results: readonly string[],
  counters: readonly string[] = [],
): string {
  const type = `Scalars${results.length}`;
  const named = (prefix: string): string[] => results.map((_, at) => `${prefix}${at}: ${scalar}`);
  const parameters = [...named('x'), ...counters.map((name) => `${name}: u32`)];
  const body = [...statements, `return ${type}(`, ...results.map((result) => `  ${result},`), ');'];
  return [
    `struct ${type} { ${named('s').join(', ')} }`,
    `fn product${results.length}(${parameters.join(', ')}) -> ${type} {`,
    ...body.map((line) => `  ${line}`),
    '}',
  ].join('\n');
}

/** A product that each thread computes alone. */
export function productInThread(dialect: Dialect, side: number): string {
  const { statements, vectors, matrices, terms, finish } = factorsOf(dialect, side);
  const { add, mul, constant } = dialect;
  const rowOf = (row: number): string =>
    terms
      .flatMap(([matrix, vector]) =>
        matrices[matrix][row].flatMap((weight, at) => (weight === 0 ? [] : mul(vectors[vector][at], constant(weight)))),
      )
      .reduce((sum, term) => add(sum, term));
  return productFunction(
    dialect,
    statements,
    Array.from({ length: side }, (_, row) => finish(rowOf(row))),
  );
}

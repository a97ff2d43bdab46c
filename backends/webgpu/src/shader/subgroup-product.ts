import { roundUp } from '@omnifft/core/backend';
import type { Dialect } from '../arithmetic/dialect.js';
import type { Limits, MatrixShape } from '../limits.js';
import { factorsOf, productFunction } from './product.js';
import type { Tables } from './tables.js';

/** The side of the largest matrix that subgroups multiply by: a complex radix of 8. */
export const SUBGROUP_SIDE = 16;

/**
 * A workgroup's butterflies as one product by subgroup matrices. Each thread puts its points in a row of workgroup
 * memory, the subgroups share out blocks of rows to multiply by the transposed DFT matrix, and each thread takes its row.
 */
export class SubgroupProducts {
  /** A workgroup's size must be a multiple of this, so that it has whole subgroups and whole blocks of rows. */
  readonly threadStep: number;
  private readonly dialect: Dialect;
  private readonly shape: MatrixShape;
  /**
   * How many pieces the arithmetic splits the vector into, and the matrix likewise: two for `f16x2`, and otherwise one.
   */
  private readonly pieces: number;

  /** Gives the reason instead if the device's subgroup matrices cannot serve this arithmetic. */
  static on(limits: Limits, dialect: Dialect): SubgroupProducts | string {
    const { matrixShapes, matrixDefect, subgroups, hasHalves } = limits;
    const { type, vectors } = factorsOf(dialect, 2);
    if (type !== 'f32' && type !== 'f16') return `${dialect.arithmetic.kind} arithmetic is not made of float products`;
    if (!matrixShapes) return "the device lacks the feature 'chromium-experimental-subgroup-matrix'";
    if (!subgroups) return "the device lacks the feature 'subgroups'";
    if (matrixDefect) return matrixDefect;
    if (type === 'f16' && !hasHalves) return "the device lacks the feature 'shader-f16'";
    if (matrixShapes.length === 0) return 'the device lists no shapes, and no adapter for the same GPU does';
    const shape = matrixShapes.find(
      ({ componentType, resultComponentType, M, N, K }) =>
        componentType === type &&
        resultComponentType === 'f32' &&
        [M, N, K].every((side) => SUBGROUP_SIDE % side === 0),
    );
    if (!shape) return `the device has no shape from ${type} to f32 whose sides divide ${SUBGROUP_SIDE}`;
    const products = new SubgroupProducts(dialect, shape, vectors.length, Math.max(subgroups.most, shape.M));
    return products.threadsWithin(limits) > 0 ? products : "a subgroup's rows do not fit in a workgroup";
  }

  private constructor(dialect: Dialect, shape: MatrixShape, pieces: number, threadStep: number) {
    this.dialect = dialect;
    this.shape = shape;
    this.pieces = pieces;
    this.threadStep = threadStep;
  }

  /**
   * The limits that are left for the schedule once the products have their workgroup memory. The schedule may not
   * shuffle, because shuffles need the threads numbered in another way.
   */
  remainderOf(limits: Limits): Limits {
    const threads = this.threadsWithin(limits);
    return { ...limits, threads, sharedWords: limits.sharedWords - this.wordsFor(threads), subgroups: undefined };
  }

  /** For `explain()`. */
  get description(): string {
    const { componentType, M, N, K } = this.shape;
    return `${M}×${N}×${K}, from ${componentType} to f32`;
  }

  get directives(): string[] {
    const halves = this.shape.componentType === 'f16' ? ['enable f16;'] : [];
    return ['enable chromium_experimental_subgroup_matrix;', 'enable subgroups;', ...halves];
  }

  memoryFor(threads: number): string[] {
    const type = this.shape.componentType;
    return [
      `var<workgroup> points: array<${type}, ${this.pieces * threads * SUBGROUP_SIDE}>;`,
      `var<workgroup> weights: array<${type}, ${this.pieces * SUBGROUP_SIDE ** 2}>;`,
      `var<workgroup> bins: array<f32, ${threads * SUBGROUP_SIDE}>;`,
    ];
  }

  /** The WGSL function that multiplies by the DFT matrix of this side, in a workgroup of so many threads. */
  print(side: number, threads: number, tables: Tables): string {
    const { componentType: type, M, N, K } = this.shape;
    const { statements, vectors, matrices, terms, finish } = factorsOf(this.dialect, side);
    const [depth, width] = [roundUp(side, K), roundUp(side, N)];
    const weights = matrices.flatMap((matrix) =>
      multiplesBelow(depth, 1).flatMap((point) => multiplesBelow(width, 1).map((bin) => matrix[bin]?.[point] ?? 0)),
    );
    const weightsStart = tables.floats(`matrix ${side}`, weights);
    const puts = vectors.flatMap((vector, piece) =>
      multiplesBelow(depth, 1).map(
        (at) => `points[(${piece * threads}u + row) * ${depth}u + ${at}u] = ${type}(${vector[at] ?? 0});`,
      ),
    );
    // Bit n of a mask says which piece the nth term takes.
    const [matrixMask, vectorMask] = [0, 1].map((factor) =>
      terms.reduce((mask, term, at) => mask | (term[factor] << at), 0),
    );
    const leftStart = `(((${vectorMask}u >> term) & 1u) * ${threads}u + first) * ${depth}u + point`;
    const rightStart = `(((${matrixMask}u >> term) & 1u) * ${depth}u + point) * ${width}u + bin`;
    // Lavapipe is very slow to compile each multiplication. The loops step by `one`, whose value the compiler does not
    // know, so that it cannot unroll them into many.
    const block = [
      `for (var bin = 0u; bin < ${width}u; bin += ${N}u * one) {`,
      `  var sum = subgroup_matrix_result<f32, ${N}, ${M}>();`,
      `  for (var term = 0u; term < ${terms.length}u; term += one) {`,
      `    for (var point = 0u; point < ${depth}u; point += ${K}u * one) {`,
      `      let left = subgroupMatrixLoad<subgroup_matrix_left<${type}, ${K}, ${M}>, row_major>(&points, ${leftStart}, ${depth}u);`,
      `      let right = subgroupMatrixLoad<subgroup_matrix_right<${type}, ${N}, ${K}>, row_major>(&weights, ${rightStart}, ${width}u);`,
      '      sum = subgroupMatrixMultiplyAccumulate(left, right, sum);',
      '    }',
      '  }',
      `  subgroupMatrixStore<row_major>(&bins, first * ${width}u + bin, sum, ${width}u);`,
      '}',
    ];
    const body = [
      ...statements,
      ...puts,
      `for (var at = row; at < ${weights.length}u; at += ${threads}u) { weights[at] = ${type}(bitcast<f32>(tableWord(${weightsStart}u, at))); }`,
      'workgroupBarrier();',
      `for (var first = subgroup * ${M}u; first < ${threads}u; first += subgroups * ${M}u) {`,
      ...block.map((line) => `  ${line}`),
      '}',
      'workgroupBarrier();',
    ];
    const results = multiplesBelow(side, 1).map((at) => finish(`bins[row * ${width}u + ${at}u]`));
    return productFunction(this.dialect, body, results, ['row', 'subgroup', 'subgroups', 'one']);
  }

  /**
   * The workgroup memory of the products: a row of points and a row of bins for each thread, and the matrix. A scalar
   * takes one word, whether it is one f32 or two halves.
   */
  private wordsFor(threads: number): number {
    return (2 * threads + SUBGROUP_SIDE) * SUBGROUP_SIDE;
  }

  /** The largest workgroup whose products leave a third of the memory for exchanges, or 0 if there is none. */
  private threadsWithin({ threads, sharedWords }: Limits): number {
    const counts = multiplesBelow(threads, this.threadStep).map((start) => start + this.threadStep);
    return counts.findLast((count) => count <= threads && 3 * this.wordsFor(count) <= 2 * sharedWords) ?? 0;
  }
}

/** 0, step, 2·step and so on, below `end`. */
function multiplesBelow(end: number, step: number): number[] {
  return Array.from({ length: Math.ceil(end / step) }, (_, at) => at * step);
}

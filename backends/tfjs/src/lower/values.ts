import type { GraphBuilder, Node } from '../graph/graph.js';

/**
 * The value factor·node, or the factor alone if there is no node. Signs and scales are collected in the factor, so that
 * they cost a tensor operation only when the value is needed as a tensor.
 */
export interface Real {
  readonly factor: number;
  readonly node?: Node;
}

/**
 * The real and the imaginary part. They are separate tensors because TensorFlow.js's wasm backend has no complex ones.
 */
export type Complex = readonly [Real, Real];

export const ZERO: Real = { factor: 0 };

export function realOf(node: Node | undefined): Real {
  return node ? { factor: 1, node } : ZERO;
}

export function negated({ factor, node }: Real): Real {
  return { factor: -factor, node };
}

/** Builds the nodes for complex arithmetic on pairs of real tensors, leaving out terms that are known to be zero. */
export class ComplexArithmetic {
  private readonly builder: GraphBuilder;

  constructor(builder: GraphBuilder) {
    this.builder = builder;
  }

  tabulated(count: number, elementAt: (position: number) => readonly [number, number]): Complex {
    const [re, im] = [new Float32Array(count), new Float32Array(count)];
    for (let at = 0; at < count; at++) {
      const element = elementAt(at);
      re[at] = element[0];
      im[at] = element[1];
    }
    const part = (values: Float32Array): Real =>
      values.some((value) => value !== 0) ? realOf(this.builder.constant(values)) : ZERO;
    return [part(re), part(im)];
  }

  add(a: Complex, b: Complex): Complex {
    return [this.sum(a[0], b[0]), this.sum(a[1], b[1])];
  }

  multiply(a: Complex, b: Complex): Complex {
    return this.product(a, b, (x, y) =>
      x.node && y.node ? this.builder.binary('mul', x.node, y.node) : (x.node ?? y.node),
    );
  }

  /** The greater of the real parts. */
  maximum([a]: Complex, [b]: Complex): Complex {
    return [realOf(this.builder.binary('maximum', this.nodeOf(a), this.nodeOf(b))), ZERO];
  }

  /** A function of the real part. */
  unary(op: 'sqrt' | 'log', [a]: Complex): Complex {
    return [realOf(this.builder.unary(op, this.nodeOf(a))), ZERO];
  }

  /** `count` values, in rows, times a tabulated square matrix. */
  matMul(rows: Complex, count: number, matrix: Complex): Complex {
    return this.product(rows, matrix, ({ node }, entries) =>
      this.builder.matMul(this.repeated(this.nodeOf({ factor: 1, node }), count), this.nodeOf(entries)),
    );
  }

  /** A tensor of `count` values, or undefined for zero. */
  materialised(value: Real, count: number): Node | undefined {
    return value.factor === 0 ? undefined : this.repeated(this.nodeOf(value), count);
  }

  private product([a, b]: Complex, [c, d]: Complex, combine: (x: Real, y: Real) => Node | undefined): Complex {
    const times = (x: Real, y: Real): Real =>
      x.factor === 0 || y.factor === 0 ? ZERO : { factor: x.factor * y.factor, node: combine(x, y) };
    return [this.sum(times(a, c), negated(times(b, d))), this.sum(times(a, d), times(b, c))];
  }

  private sum(a: Real, b: Real): Real {
    if (a.factor === 0) return b;
    if (b.factor === 0) return a;
    if (!a.node || !b.node || Math.abs(a.factor) !== Math.abs(b.factor)) {
      return realOf(this.builder.binary('add', this.nodeOf(a), this.nodeOf(b)));
    }
    if (a.factor < b.factor) return this.sum(b, a);
    return { factor: a.factor, node: this.builder.binary(a.factor === b.factor ? 'add' : 'sub', a.node, b.node) };
  }

  private nodeOf({ factor, node }: Real): Node {
    return node ? this.builder.scale(node, factor) : this.builder.constant(Float32Array.of(factor));
  }

  /**
   * Repeats a node until it has `count` values. A value that is made of coefficients alone is only as long as their
   * table.
   */
  private repeated(node: Node, count: number): Node {
    return node.size === count ? node : this.builder.binary('add', this.builder.zeros(count), node);
  }
}

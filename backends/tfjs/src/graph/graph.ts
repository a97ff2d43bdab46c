import { identityOf } from '@omnifft/core/ir';

export type Operation =
  | { readonly op: 'input'; readonly port: number }
  | { readonly op: 'constant'; readonly values: Float32Array | Int32Array }
  /** The shorter operand repeats along the longer. */
  | { readonly op: 'add' | 'sub' | 'mul' | 'maximum' }
  | { readonly op: 'sqrt' | 'log' }
  /** Cuts the first operand into rows of `side` values, and multiplies by the second operand, a square matrix. */
  | { readonly op: 'matMul'; readonly side: number }
  | { readonly op: 'slice'; readonly start: number }
  | { readonly op: 'transpose'; readonly shape: readonly number[]; readonly order: readonly number[] }
  /** Cuts each operand into `rows` rows, and joins the operands side by side. */
  | { readonly op: 'concat'; readonly rows: number }
  /** Takes from each row of the first operand the columns that the second lists. */
  | { readonly op: 'gather'; readonly rows: number };

/**
 * A flat tensor and the operation that makes it. Each operation reshapes its operands as it needs, which keeps ranks
 * within what every TensorFlow.js backend supports.
 */
export type Node = Operation & {
  readonly size: number;
  readonly operands: readonly Node[];
  /** False for constants, and for nodes that are computed from constants alone. */
  readonly dependsOnInput: boolean;
};

/** A function from flat tensors to flat tensors. */
export interface Graph {
  readonly inputs: readonly Node[];
  readonly outputs: readonly Node[];
}

/** The nodes that the outputs need, each after its operands. */
export function topologicalOrder({ outputs }: Graph): Node[] {
  const ordered = new Set<Node>();
  const visit = (node: Node): void => {
    if (ordered.has(node)) return;
    node.operands.forEach(visit);
    ordered.add(node);
  };
  outputs.forEach(visit);
  return [...ordered];
}

/** Makes nodes. Equal requests get the same node, so that nothing is computed twice and no table is stored twice. */
export class GraphBuilder {
  private readonly computed = new Map<string, Node>();
  private readonly constants = new Map<string, (Node & { op: 'constant' })[]>();

  input(port: number, size: number): Node {
    return { op: 'input', port, size, operands: [], dependsOnInput: true };
  }

  constant(values: Float32Array | Int32Array): Node {
    const key = `${values.constructor.name} ${values.length} ${values.at(-1)}`;
    const alike = this.constants.get(key) ?? [];
    const twin = alike.find((other) => other.values.every((value, at) => value === values[at]));
    if (twin) return twin;
    const node = { op: 'constant', values, size: values.length, operands: [], dependsOnInput: false } as const;
    this.constants.set(key, [...alike, node]);
    return node;
  }

  zeros(size: number): Node {
    return this.constant(new Float32Array(size));
  }

  binary(op: 'add' | 'sub' | 'mul' | 'maximum', left: Node, right: Node): Node {
    return this.node({ op }, Math.max(left.size, right.size), [left, right]);
  }

  unary(op: 'sqrt' | 'log', node: Node): Node {
    return this.node({ op }, node.size, [node]);
  }

  scale(node: Node, factor: number): Node {
    return factor === 1 ? node : this.binary('mul', node, this.constant(Float32Array.of(factor)));
  }

  matMul(node: Node, matrix: Node): Node {
    return this.node({ op: 'matMul', side: Math.sqrt(matrix.size) }, node.size, [node, matrix]);
  }

  slice(node: Node, start: number, size: number): Node {
    return size === node.size ? node : this.node({ op: 'slice', start }, size, [node]);
  }

  transpose(node: Node, shape: readonly number[], order: readonly number[]): Node {
    return this.node({ op: 'transpose', shape, order }, node.size, [node]);
  }

  concat(nodes: readonly Node[], rows: number): Node {
    const size = nodes.reduce((total, node) => total + node.size, 0);
    return nodes.length === 1 ? nodes[0] : this.node({ op: 'concat', rows }, size, nodes);
  }

  /** Joins the sources side by side in `rows` rows, and takes the listed columns. A column of −1 gives zeros. */
  gather(sources: readonly Node[], rows: number, columns: Int32Array): Node {
    const width = sources.reduce((total, node) => total + node.size, 0) / rows;
    // Zeros are gathered from an extra column. Multiplying by a mask instead would let a NaN through.
    const joined = this.concat(columns.includes(-1) ? [...sources, this.zeros(rows)] : sources, rows);
    const indices = this.constant(columns.map((column) => (column < 0 ? width : column)));
    return this.node({ op: 'gather', rows }, rows * columns.length, [joined, indices]);
  }

  private node(operation: Operation, size: number, operands: readonly Node[]): Node {
    const key = JSON.stringify([operation, size, operands.map(identityOf)]);
    const node = this.computed.get(key) ?? {
      ...operation,
      size,
      operands,
      dependsOnInput: operands.some((one) => one.dependsOnInput),
    };
    this.computed.set(key, node);
    return node;
  }
}

import { FFTError } from '@omnifft/core';
import { type Graph, GraphBuilder, inOrder, type Node } from './graph.js';

/**
 * The transpose of a linear graph: from the gradients of its outputs to those of its inputs. TensorFlow.js could
 * derive this, but it would keep every intermediate tensor, and its gradient of a gather takes quadratic time.
 */
export function adjointOf(graph: Graph): Graph {
  const builder = new GraphBuilder();
  const gradients = new Map<Node, Node>();
  const accumulate = (node: Node, gradient: Node): void => {
    const earlier = gradients.get(node);
    gradients.set(node, earlier ? builder.binary('add', earlier, gradient) : gradient);
  };

  const inputs = graph.outputs.map(({ size }, port) => builder.input(port, size));
  for (const [port, output] of graph.outputs.entries()) accumulate(output, inputs[port]);
  for (const node of inOrder(graph).reverse()) {
    const gradient = gradients.get(node);
    for (const [place, operand] of node.operands.entries()) {
      if (gradient && operand.varies) accumulate(operand, pullBack(builder, node, place, gradient));
    }
  }
  return { inputs, outputs: graph.inputs.map((input) => gradients.get(input) ?? builder.zeros(input.size)) };
}

/** What a node's gradient adds to that of its operand at `place`. */
function pullBack(builder: GraphBuilder, node: Node, place: number, gradient: Node): Node {
  const { operands } = node;
  const operand = operands[place];
  switch (node.op) {
    case 'mul':
      if (!operands[1 - place].varies) return builder.binary('mul', gradient, operands[1 - place]);
      throw new FFTError('UNSUPPORTED', 'this plan multiplies two of its inputs; only linear plans have gradients');
    case 'sub':
      return builder.scale(gradient, place === 0 ? 1 : -1);
    case 'matMul': {
      const { side } = node;
      const entries = valuesOf(operands[1]);
      const transposed = Float32Array.from(entries, (_, at) => entries[(at % side) * side + Math.floor(at / side)]);
      return builder.matMul(gradient, builder.constant(transposed));
    }
    case 'slice': {
      const parts = [builder.zeros(node.start), gradient, builder.zeros(operand.size - node.start - node.size)];
      const present = parts.filter(({ size }) => size > 0);
      return builder.concat(present, 1);
    }
    case 'transpose': {
      const { shape, order } = node;
      const [transposed, back] = [order.map((axis) => shape[axis]), order.map((_, axis) => order.indexOf(axis))];
      return builder.transpose(gradient, transposed, back);
    }
    case 'concat': {
      const start = operands.slice(0, place).reduce((total, { size }) => total + size, 0) / node.rows;
      if (node.rows === 1) return builder.slice(gradient, start, operand.size);
      const columns = new Int32Array(operand.size / node.rows).map((_, column) => start + column);
      return builder.gather([gradient], node.rows, columns);
    }
    case 'gather': {
      const width = operand.size / node.rows;
      // Nothing needs the sum that the column of zeros would get, which can be the longest.
      const zeroColumn = operand.op === 'concat' && !operand.operands.at(-1)?.varies ? width - 1 : -1;
      const targets = Array.from(valuesOf(operands[1]), (column) => (column === zeroColumn ? -1 : column));
      return scatterSum(builder, gradient, node.rows, targets, width);
    }
    default:
      return gradient;
  }
}

function valuesOf(node: Node): ArrayLike<number> {
  return (node as Node & { op: 'constant' }).values;
}

/** Adds each column into its target, unless that is −1, by gathers alone: each round sums pairs with one target. */
function scatterSum(builder: GraphBuilder, node: Node, rows: number, targets: readonly number[], width: number): Node {
  const pairs: { target: number; first: number; second: number }[] = [];
  const unpaired = new Map<number, (typeof pairs)[number]>();
  for (const [column, target] of targets.entries()) {
    const pair = unpaired.get(target);
    if (pair) {
      pair.second = column;
      unpaired.delete(target);
    } else if (target >= 0) {
      pairs.push({ target, first: column, second: -1 });
      unpaired.set(target, pairs[pairs.length - 1]);
    }
  }
  const take = (columns: ArrayLike<number>): Node => builder.gather([node], rows, Int32Array.from(columns));
  if (unpaired.size === pairs.length) {
    return take(Array.from({ length: width }, (_, target) => unpaired.get(target)?.first ?? -1));
  }
  const sums = builder.binary('add', take(pairs.map(({ first }) => first)), take(pairs.map(({ second }) => second)));
  const remaining = pairs.map(({ target }) => target);
  return scatterSum(builder, sums, rows, remaining, width);
}

import { FFTError } from '@omnifft/core';
import { type Graph, GraphBuilder, type Node, topologicalOrder } from './graph.js';

/**
 * The transpose of a linear graph, which maps the gradients of the graph's outputs to the gradients of its inputs.
 * TensorFlow.js could differentiate the operations itself, but it would keep every intermediate tensor, and its
 * gradient of a gather takes quadratic time.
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
  for (const node of topologicalOrder(graph).reverse()) {
    const gradient = gradients.get(node);
    for (const [place, operand] of node.operands.entries()) {
      if (gradient && operand.dependsOnInput) accumulate(operand, pullBack(builder, node, place, gradient));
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
      if (!operands[1 - place].dependsOnInput) return builder.binary('mul', gradient, operands[1 - place]);
      throw new FFTError('UNSUPPORTED', 'this plan multiplies two of its inputs; only linear plans have gradients');
    case 'maximum':
    case 'sqrt':
    case 'log':
      throw new FFTError('UNSUPPORTED', `this plan takes a ${node.op} of its input; only linear plans have gradients`);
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
      // Reads whose guards fail all gather from one constant column of zeros. That column needs no gradient, and its
      // sum could take the most rounds, so it is dropped.
      const zeroColumn = operand.op === 'concat' && !operand.operands.at(-1)?.dependsOnInput ? width - 1 : -1;
      const targets = (valuesOf(operands[1]) as Int32Array).map((column) => (column === zeroColumn ? -1 : column));
      return scatterSum(builder, gradient, node.rows, targets, width);
    }
    default:
      return gradient;
  }
}

function valuesOf(node: Node): Float32Array | Int32Array {
  return (node as Node & { op: 'constant' }).values;
}

/**
 * Adds column c of a node into column `targets[c]` of a result that is `width` wide, or drops the column if its target
 * is −1. Only gathers and additions are used: each round adds up pairs of columns that have the same target, until each
 * target has one column left.
 */
function scatterSum(builder: GraphBuilder, node: Node, rows: number, targets: Int32Array, width: number): Node {
  const [firsts, seconds] = [new Int32Array(targets.length), new Int32Array(targets.length).fill(-1)];
  /** For each target, the index of the pair that still lacks its second column, or −1. */
  const open = new Int32Array(width).fill(-1);
  let pairs = 0;
  for (let column = 0; column < targets.length; column++) {
    const target = targets[column];
    if (target < 0) continue;
    if (open[target] < 0) {
      firsts[pairs] = column;
      open[target] = pairs++;
    } else {
      seconds[open[target]] = column;
      open[target] = -1;
    }
  }
  const take = (columns: Int32Array): Node => builder.gather([node], rows, columns);
  if (seconds.every((column) => column < 0)) return take(open.map((pair) => (pair < 0 ? -1 : firsts[pair])));
  const sums = builder.binary('add', take(firsts.subarray(0, pairs)), take(seconds.subarray(0, pairs)));
  const remaining = firsts.subarray(0, pairs).map((column) => targets[column]);
  return scatterSum(builder, sums, rows, remaining, width);
}

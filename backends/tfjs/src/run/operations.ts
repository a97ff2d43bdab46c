import type { Tensor } from '@tensorflow/tfjs-core';
import type { Node } from '../graph/graph.js';
import type { TensorFlow } from '../tensorflow.js';

/** A node that is made by a tensor operation. */
export type Computed = Exclude<Node, { op: 'input' | 'constant' }>;

/**
 * A matrix product with more rows is done in pieces. TensorFlow.js's webgpu backend spreads the rows along one
 * dimension of a dispatch, whose size is limited.
 */
const MAX_PRODUCT_ROWS = 2 ** 20;

/**
 * Runs one node. Operands and result may have any shape of the right size. The caller must free the intermediate
 * tensors.
 */
export function perform(tf: TensorFlow, node: Computed, operands: readonly Tensor[]): Tensor {
  const shaped = (tensor: Tensor, ...shape: number[]): Tensor =>
    String(tensor.shape) === String(shape) ? tensor : tf.reshape(tensor, shape);
  const inRows = (tensor: Tensor, rows: number): Tensor => shaped(tensor, rows, tensor.size / rows);
  const [first, second] = operands;

  switch (node.op) {
    case 'sqrt':
    case 'log':
      return tf[node.op](first);
    case 'slice':
      return tf.slice(shaped(first, first.size), node.start, node.size);
    case 'concat': {
      const parts = operands.map((operand) => inRows(operand, node.rows));
      return tf.concat(parts, 1);
    }
    case 'gather':
      return tf.gather(inRows(first, node.rows), second, 1);
    case 'transpose':
      // The webgpu backend's special kernel for transposing a matrix fails on a side of 2²⁰. A leading axis of 1 avoids
      // that kernel.
      if (node.shape.length === 2) return tf.transpose(shaped(first, 1, ...node.shape), [0, 2, 1]);
      return tf.transpose(shaped(first, ...node.shape), [...node.order]);
    case 'matMul': {
      // The matrix must be on the right: the wasm backend packs that operand once and keeps it as weights.
      const [rows, matrix] = [inRows(first, node.size / node.side), inRows(second, node.side)];
      const [count] = rows.shape;
      if (count <= MAX_PRODUCT_ROWS) return tf.matMul(rows, matrix);
      const products: Tensor[] = [];
      for (let start = 0; start < count; start += MAX_PRODUCT_ROWS) {
        products.push(tf.matMul(tf.slice(rows, start, Math.min(MAX_PRODUCT_ROWS, count - start)), matrix));
      }
      return tf.concat(products);
    }
    default: {
      // The cpu backend broadcasts quickly only where an operand lacks the leading axis altogether.
      const period = Math.min(first.size, second.size);
      const [left, right] = operands.map((operand) =>
        operand.size === period ? shaped(operand, period) : inRows(operand, node.size / period),
      );
      // The cpu backend's addN, which cannot broadcast, is several times as fast as its add.
      return node.op === 'add' && left.size === right.size ? tf.addN([left, right]) : tf[node.op](left, right);
    }
  }
}

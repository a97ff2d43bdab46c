import type { Tensor } from '@tensorflow/tfjs-core';
import { adjointOf } from '../graph/adjoint.js';
import type { Graph } from '../graph/graph.js';
import type { TensorFlow } from '../tensorflow.js';
import { Executor } from './executor.js';

/**
 * Runs a linear graph as a single operation with a custom gradient, so none of TensorFlow.js's own gradients need be
 * registered.
 */
export class Differentiable {
  readonly executor: Executor;
  private readonly tf: TensorFlow;
  /**
   * The transposed graph, which is built when a gradient is first taken. The adjoint's own adjoint is this object,
   * which gives gradients of every order.
   */
  private adjoint?: Differentiable;

  constructor(tf: TensorFlow, graph: Graph) {
    this.tf = tf;
    this.executor = new Executor(tf, graph);
  }

  /**
   * Runs the graph, and gives each output the shape `shape`. The caller must free the intermediate tensors, as with
   * `tf.tidy`.
   */
  apply(inputs: readonly Tensor[], shape: readonly number[]): Tensor[] {
    const { tf, executor } = this;
    const count = executor.graph.outputs.length;
    // `tf.customGrad` allows only one result, so the two parts of a split array are joined here and cut apart below.
    const joined = tf.customGrad(() => {
      const outputs = executor.run(inputs);
      return {
        value: count === 1 ? tf.reshape(outputs[0], [...shape]) : tf.concat(outputs),
        gradFunc: (gradient: Tensor) => this.backward().apply(partsOf(tf, gradient, count, shape), inputs[0].shape),
      };
    })(...inputs);
    return partsOf(tf, joined, count, shape);
  }

  dispose(): void {
    this.executor.dispose();
    this.adjoint?.executor.dispose();
  }

  private backward(): Differentiable {
    this.executor.checkLive();
    if (!this.adjoint) {
      this.adjoint = new Differentiable(this.tf, adjointOf(this.executor.graph));
      this.adjoint.adjoint = this;
    }
    return this.adjoint;
  }
}

/** Cuts a joined tensor into `count` tensors of one shape, each with a gradient that puts its part back in place. */
function partsOf(tf: TensorFlow, joined: Tensor, count: number, shape: readonly number[]): Tensor[] {
  if (count === 1) return [joined];
  const size = joined.size / count;
  const places = Array.from({ length: count }, (_, place) => place);
  return places.map((place) =>
    tf.customGrad(() => ({
      value: tf.reshape(tf.slice(joined, place * size, size), [...shape]),
      gradFunc: (gradient: Tensor) =>
        tf.concat(places.map((other) => (other === place ? tf.reshape(gradient, [size]) : tf.zeros([size])))),
    }))(joined),
  );
}

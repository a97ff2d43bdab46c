import { FFTError } from '@omnifft/core';
import { checkMemory } from '@omnifft/core/backend';
import type { Tensor } from '@tensorflow/tfjs-core';
import { type Graph, inOrder, type Node } from '../graph/graph.js';
import { MAX_INDEX } from '../target.js';
import { scoped, type TensorFlow } from '../tensorflow.js';
import { type Computed, perform } from './operations.js';

const SCALAR_BYTES = 4;

interface Step {
  readonly node: Computed;
  /** The tensors that no later step needs. */
  readonly spent: readonly Node[];
}

function isComputed(node: Node): node is Computed {
  return node.operands.length > 0;
}

function bytesOf(nodes: readonly Node[]): number {
  return nodes.reduce((total, { size }) => total + SCALAR_BYTES * size, 0);
}

function stepsOf(nodes: readonly Computed[], outputs: readonly Node[]): Step[] {
  const lastUsers = new Map(nodes.flatMap((node) => node.operands.map((operand) => [operand, node])));
  for (const output of outputs) lastUsers.delete(output);
  return nodes.map((node) => ({
    node,
    spent: [...new Set(node.operands)].filter((operand) => isComputed(operand) && lastUsers.get(operand) === node),
  }));
}

function peakBytes(steps: readonly Step[]): number {
  let [live, peak] = [0, 0];
  for (const { node, spent } of steps) {
    live += bytesOf([node]);
    peak = Math.max(peak, live);
    live -= bytesOf(spent);
  }
  return peak;
}

function checkIndices(node: Node): void {
  const greatest = node.op === 'gather' ? node.operands[0].size / node.rows - 1 : 0;
  if (greatest <= MAX_INDEX) return;
  throw new FFTError(
    'TOO_LARGE',
    `the plan gathers from position ${greatest}; the tfjs backend's limit is ${MAX_INDEX}`,
  );
}

/** A graph with its constants uploaded. It holds no other tensor between runs. */
export class Executor {
  readonly graph: Graph;
  private readonly tf: TensorFlow;
  private readonly steps: readonly Step[];
  private readonly bytes: { readonly tables: number; readonly working: number };
  private constants?: ReadonlyMap<Node, Tensor>;

  constructor(tf: TensorFlow, graph: Graph, memoryLimit = Infinity) {
    this.tf = tf;
    this.graph = graph;
    const nodes = inOrder(graph);
    nodes.forEach(checkIndices);
    const constants = nodes.filter((node) => node.op === 'constant');
    this.steps = stepsOf(nodes.filter(isComputed), graph.outputs);
    this.bytes = { tables: bytesOf(constants), working: bytesOf(graph.inputs) + peakBytes(this.steps) };
    checkMemory(this.bytes.tables + this.bytes.working, memoryLimit, Infinity);
    const tensors = scoped(tf, () => constants.map(({ values }) => tf.tensor1d(values)));
    this.constants = new Map(constants.map((node, place) => [node, tf.keep(tensors[place])]));
  }

  checkLive(): void {
    if (!this.constants) throw new FFTError('DISPOSED', 'this plan has been disposed; make a new one');
  }

  /** New flat tensors, from inputs of any shape. */
  run(inputs: readonly Tensor[]): Tensor[] {
    this.checkLive();
    const { tf, graph } = this;
    const tensors = new Map(this.constants);
    for (const [port, input] of graph.inputs.entries()) tensors.set(input, inputs[port]);
    const tensorOf = (node: Node): Tensor => tensors.get(node) as Tensor;
    return scoped(tf, () => {
      for (const { node, spent } of this.steps) {
        const result = tf.tidy(() => perform(tf, node, node.operands.map(tensorOf)));
        tensors.set(node, result);
        for (const operand of spent) tensorOf(operand).dispose();
      }
      return graph.outputs.map((output) => tf.reshape(tensorOf(output), [output.size]));
    });
  }

  describe(): string {
    const counts = new Map<string, number>();
    for (const { node } of this.steps) counts.set(node.op, (counts.get(node.op) ?? 0) + 1);
    return [
      `${this.steps.length} tensor operations${[...counts].map(([op, count]) => `, ${count} ${op}`).join('')}`,
      `${this.bytes.tables} bytes of tables, and at most ${this.bytes.working} of data during a run`,
    ].join('\n');
  }

  dispose(): void {
    for (const tensor of this.constants?.values() ?? []) tensor.dispose();
    this.constants = undefined;
  }
}

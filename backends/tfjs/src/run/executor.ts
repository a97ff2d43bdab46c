import { FFTError } from '@omnifft/core';
import { checkMemory } from '@omnifft/core/backend';
import type { Tensor } from '@tensorflow/tfjs-core';
import { type Graph, type Node, topologicalOrder } from '../graph/graph.js';
import { MAX_INDEX } from '../target.js';
import { scoped, type TensorFlow } from '../tensorflow.js';
import { type Computed, perform } from './operations.js';

const SCALAR_BYTES = 4;

interface ScheduledNode {
  readonly node: Computed;
  /** The operands that no later node needs, which are disposed of once this node has run. */
  readonly released: readonly Node[];
}

function isComputed(node: Node): node is Computed {
  return node.operands.length > 0;
}

function bytesOf(nodes: readonly Node[]): number {
  return nodes.reduce((total, { size }) => total + SCALAR_BYTES * size, 0);
}

function scheduleOf(nodes: readonly Computed[], outputs: readonly Node[]): ScheduledNode[] {
  const lastUsers = new Map(nodes.flatMap((node) => node.operands.map((operand) => [operand, node])));
  for (const output of outputs) lastUsers.delete(output);
  return nodes.map((node) => ({
    node,
    released: [...new Set(node.operands)].filter((operand) => isComputed(operand) && lastUsers.get(operand) === node),
  }));
}

function peakBytes(schedule: readonly ScheduledNode[]): number {
  let [live, peak] = [0, 0];
  for (const { node, released } of schedule) {
    live += bytesOf([node]);
    peak = Math.max(peak, live);
    live -= bytesOf(released);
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

/** Runs a graph. Its constants stay uploaded as tensors, and it holds no other tensor between runs. */
export class Executor {
  readonly graph: Graph;
  private readonly tf: TensorFlow;
  private readonly schedule: readonly ScheduledNode[];
  private readonly bytes: { readonly tables: number; readonly working: number };
  private constants?: ReadonlyMap<Node, Tensor>;

  constructor(tf: TensorFlow, graph: Graph, memoryLimit = Infinity) {
    this.tf = tf;
    this.graph = graph;
    const nodes = topologicalOrder(graph);
    nodes.forEach(checkIndices);
    const constants = nodes.filter((node) => node.op === 'constant');
    this.schedule = scheduleOf(nodes.filter(isComputed), graph.outputs);
    this.bytes = { tables: bytesOf(constants), working: bytesOf(graph.inputs) + peakBytes(this.schedule) };
    checkMemory(this.bytes.tables + this.bytes.working, memoryLimit, Infinity);
    const tensors = scoped(tf, () => constants.map(({ values }) => tf.tensor1d(values)));
    this.constants = new Map(constants.map((node, place) => [node, tf.keep(tensors[place])]));
  }

  checkLive(): void {
    if (!this.constants) throw new FFTError('DISPOSED', 'this plan has been disposed; make a new one');
  }

  /** Returns the outputs as new flat tensors. The inputs may have any shape of the right size. */
  run(inputs: readonly Tensor[]): Tensor[] {
    this.checkLive();
    const { tf, graph } = this;
    const tensors = new Map(this.constants);
    for (const [port, input] of graph.inputs.entries()) tensors.set(input, inputs[port]);
    const tensorOf = (node: Node): Tensor => tensors.get(node) as Tensor;
    return scoped(tf, () => {
      for (const { node, released } of this.schedule) {
        const result = tf.tidy(() => perform(tf, node, node.operands.map(tensorOf)));
        tensors.set(node, result);
        for (const operand of released) tensorOf(operand).dispose();
      }
      return graph.outputs.map((output) => tf.reshape(tensorOf(output), [output.size]));
    });
  }

  describe(): string {
    const counts = new Map<string, number>();
    for (const { node } of this.schedule) counts.set(node.op, (counts.get(node.op) ?? 0) + 1);
    return [
      `${this.schedule.length} tensor operations${[...counts].map(([op, count]) => `, ${count} ${op}`).join('')}`,
      `${this.bytes.tables} bytes of tables, and at most ${this.bytes.working} of data during a run`,
    ].join('\n');
  }

  dispose(): void {
    for (const tensor of this.constants?.values() ?? []) tensor.dispose();
    this.constants = undefined;
  }
}

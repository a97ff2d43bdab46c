import {
  type DeviceArray,
  type HostArray,
  type PlanIR,
  type Port,
  type Program,
  regionCopier,
  type Signal,
  scalarsIn,
} from '@omnifft/core/backend';
import { isDense } from '@omnifft/core/ir';
import type { Tensor } from '@tensorflow/tfjs-core';
import { lowerPlan } from '../lower/lower.js';
import { scoped, type TensorFlow } from '../tensorflow.js';
import { Executor } from './executor.js';
import { download, TensorArray, upload } from './resident.js';

/** A plan that runs on TensorFlow.js, for host arrays and resident buffers. */
export class TensorProgram implements Program {
  private readonly tf: TensorFlow;
  private readonly plan: PlanIR;
  private readonly executor: Executor;
  private readonly residents: TensorArray[] = [];
  private readonly masks = new Map<Port, Tensor>();

  constructor(tf: TensorFlow, plan: PlanIR, memoryLimit: number) {
    this.tf = tf;
    this.plan = plan;
    this.executor = new Executor(tf, lowerPlan(plan), memoryLimit);
  }

  /**
   * Every operation is issued before the first `await`, so neither another run nor `dispose` can come between the
   * operations.
   */
  async run(operands: readonly (HostArray | DeviceArray)[], signal?: Signal): Promise<void> {
    const { tf } = this;
    const { inputs, outputs } = this.plan;
    const targets = operands.slice(inputs.length);
    const awaited = scoped(tf, () => {
      const sources = inputs.map(({ buffer }, port) => {
        const [operand, length] = [operands[port], scalarsIn(buffer)];
        return operand instanceof TensorArray ? operand.head(length) : upload(tf, operand as HostArray, length);
      });
      return this.executor.run(sources).map((result, port) => {
        const target = targets[port];
        if (!(target instanceof TensorArray)) return result;
        target.update(result, this.maskOf(outputs[port]));
        // TensorFlow.js has no way to wait for work but to read something that depends on it.
        return target.head(1);
      });
    });
    const results = await Promise.all(awaited.map((tensor) => download(tf.keep(tensor))));
    signal?.throwIfAborted();
    for (const [port, target] of targets.entries()) {
      if (!(target instanceof TensorArray))
        regionCopier(outputs[port])(results[port], (target as HostArray).subarray(0, results[port].length));
    }
  }

  resident(port: number): DeviceArray {
    const { buffer } = [...this.plan.inputs, ...this.plan.outputs][port];
    const array = new TensorArray(this.tf, scalarsIn(buffer));
    this.residents.push(array);
    return array;
  }

  describe(): string {
    return this.executor.describe();
  }

  dispose(): void {
    for (const held of [this.executor, ...this.residents, ...this.masks.values()]) held.dispose();
  }

  /**
   * A boolean tensor that is true at the scalars that belong to a strided output, so that the gaps between them can be
   * preserved. It is undefined if the output has no gaps.
   */
  private maskOf(port: Port): Tensor | undefined {
    if (!isDense(port) && !this.masks.has(port)) {
      const marks = new Float32Array(scalarsIn(port.buffer));
      regionCopier(port)(new Float32Array(marks.length).fill(1), marks);
      this.masks.set(port, this.tf.keep(this.tf.tensor1d(new Uint8Array(marks), 'bool')));
    }
    return this.masks.get(port);
  }
}

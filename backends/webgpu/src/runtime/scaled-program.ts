import type { DeviceArray, HostArray, Program } from '@omnifft/core/backend';
import { LARGEST_HALF, scaleForHalves } from '@omnifft/core/backend';
import { peakOf } from './arrays.js';
import type { GpuProgram, PortMemory } from './program.js';
import type { Scales } from './scales.js';

export interface Scaling {
  readonly inputs: readonly PortMemory[];
  readonly outputs: readonly PortMemory[];
  readonly scales: Scales;
  /** 1 for each scalar of an input that the plan reads. */
  scalarsRead(input: number): Uint8Array;
}

/**
 * Gives host arrays the range of f32 on a program whose ports are halves. An array that does not fit them crosses
 * multiplied by a power of two, which the kernels undo. An output's size is known only after a run, so one that did
 * not fit takes a second.
 */
export class ScaledProgram implements Program {
  private readonly inner: GpuProgram;
  private readonly scaling: Scaling;
  private readonly masks: Uint8Array[] = [];
  private running = 0;
  private disposed = false;

  constructor(inner: GpuProgram, scaling: Scaling) {
    this.inner = inner;
    this.scaling = scaling;
  }

  async run(operands: readonly (HostArray | DeviceArray)[]): Promise<void> {
    if (!operands.some(ArrayBuffer.isView)) return this.inner.run(operands);
    const { inputs, outputs, scales } = this.scaling;
    const fitted = inputs.map((_, port) => this.fitted(operands[port], port));
    const targets = operands.slice(inputs.length);
    const results = targets.map((target, at) =>
      ArrayBuffer.isView(target) ? new Float32Array(outputs[at].scalars) : target,
    );
    const attempt = (scale: number): Promise<number> =>
      scales.peakOf(
        () => this.inner.run([...fitted.map(({ operand }) => operand), ...results]),
        [...fitted.map(({ factor }) => factor), ...outputs.map(() => scale)],
      );

    let scale = 1;
    this.running++;
    try {
      const peak = await attempt(1);
      // Only a run on host arrays alone is repeated with a scale. A resident output must hold unscaled values, and a
      // resident input may have changed since the first attempt.
      if (operands.every(ArrayBuffer.isView)) scale = scaleForHalves(peak, outputs[0].scalars);
      if (scale !== 1) await attempt(scale);
    } finally {
      this.running--;
      if (this.disposed) this.dispose();
    }
    for (const [at, result] of results.entries()) {
      if (!(result instanceof Float32Array)) continue;
      const [{ copyRegion }, target] = [outputs[at], targets[at] as HostArray];
      multiply(result, 1 / scale);
      if (copyRegion) copyRegion(result, target);
      else target.set(result);
    }
  }

  encode(encoder: unknown, operands: readonly unknown[]): void {
    this.inner.encode(encoder, operands);
  }

  resident(port: number): DeviceArray {
    return this.inner.resident(port);
  }

  describe(): string {
    return this.inner.describe();
  }

  /** The memory is freed only when no run is under way, since a run may still need its second attempt. */
  dispose(): void {
    this.disposed = true;
    if (this.running > 0) return;
    this.inner.dispose();
    this.scaling.scales.dispose();
  }

  /**
   * Scales a host input into the range of halves, and gives the factor that undoes the scaling. The input is copied,
   * since the caller may change it before a second attempt.
   */
  private fitted(given: HostArray | DeviceArray, port: number): { operand: HostArray | DeviceArray; factor: number } {
    if (!ArrayBuffer.isView(given)) return { operand: given, factor: 1 };
    const operand = new Float32Array(given.subarray(0, this.scaling.inputs[port].scalars));
    let peak = peakOf(operand);
    if (peak > LARGEST_HALF) {
      // Scaling down loses small values, so large values in the gaps of a strided input, which the plan never reads,
      // must not cause it.
      this.masks[port] ??= this.scaling.scalarsRead(port);
      peak = peakOf(operand, this.masks[port]);
    }
    const scale = scaleForHalves(peak, operand.length);
    multiply(operand, scale);
    return { operand, factor: 1 / scale };
  }
}

function multiply(values: Float32Array, factor: number): void {
  if (factor !== 1) for (let at = 0; at < values.length; at++) values[at] *= factor;
}

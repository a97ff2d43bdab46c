import type { Backend, Device, PlanIR, Program, Settings } from '@omnifft/core/backend';
import { STRATEGIES } from '@omnifft/core/backend';
import { type Coroutine, finishAsync, finishSync } from '@omnifft/core/internal';
import { scheduleForVectors, vectorTarget } from '@omnifft/simd';
import { describeFeatures, detectFeatures, type Features, machineFor } from './features.js';
import { MustAwait } from './link.js';
import { WasmProgram } from './program.js';

let device: Device | undefined;

function deviceWith(features: Features): Device {
  const build = (plan: PlanIR, { memoryLimit }: Settings, mayWait: boolean): Coroutine<Program> =>
    WasmProgram.build(plan, scheduleForVectors(plan, machineFor(features, plan.arithmetic)), memoryLimit, mayWait);
  return {
    description: describeFeatures(features),
    target: (arithmetic) => vectorTarget(machineFor(features, arithmetic), arithmetic),
    compile: (plan, settings) => finishSync(build(plan, settings, false)),
    async compileAsync(plan, settings) {
      try {
        // This goes through `this.compile`, because a backend that wraps this device may have replaced only that
        // method.
        return await this.compile(plan, settings);
      } catch (error) {
        if (!(error instanceof MustAwait)) throw error;
        return finishAsync(build(plan, settings, true));
      }
    },
  };
}

function* openDevice(mayWait: boolean): Coroutine<Device> {
  device ??= deviceWith(yield* detectFeatures(mayWait));
  return device;
}

function open(): Device | Promise<Device> {
  try {
    return device ?? finishSync(openDevice(false));
  } catch (error) {
    if (!(error instanceof MustAwait)) throw error;
    return finishAsync(openDevice(true));
  }
}

/** Generates a WebAssembly SIMD module for each plan. */
export const wasm: Backend = {
  name: 'wasm',
  capabilities: {
    precisions: ['f32', 'f64', 'modular'],
    strategies: STRATEGIES,
    synchronous: true,
    // A plan needs up to about five arrays of this size, and WebAssembly's memory ends at 4 GiB.
    maxArrayBytes: 2 ** 29,
  },
  // `transfer` prices copying host arrays into WebAssembly's memory and out again.
  costs: ({ kind }) => ({ dispatch: 5e-9, flops: kind === 'f32' ? 45e9 : 22e9, transfer: 20e9 }),
  open,
};

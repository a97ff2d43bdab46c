import type { Device, PlanIR, Program, Settings } from '@omnifft/core/backend';
import { type Coroutine, finishAsync, finishSync } from '@omnifft/core/internal';
import { vectorTarget } from '@omnifft/simd';
import { scheduleFloatsInSteps } from '@omnifft/simd/internal';
import { describeFeatures, detectFeatures, type Features, machineFor } from './features.js';
import { MustAwait } from './link.js';
import { WasmProgram } from './program.js';

/**
 * What no Fourier function needs: the scheduler that also knows prime fields and describes its work. It is present in any
 * program that imports `wasm`, and so in any that could need it.
 */
export const extras: { scheduler?: typeof scheduleFloatsInSteps } = {};

let device: Device | undefined;
let detected: Features | undefined;

/** The features of the engine, if this is the backend's own device and not a wrapper that compiles in another way. */
export function featuresOf({ compile, compileAsync }: Device): Features | undefined {
  return compile === device?.compile && compileAsync === device.compileAsync ? detected : undefined;
}

function deviceWith(features: Features): Device {
  function* build(plan: PlanIR, { memoryLimit }: Settings, mayWait: boolean): Coroutine<Program> {
    const scheduler = extras.scheduler ?? scheduleFloatsInSteps;
    const schedule = yield* scheduler(plan, machineFor(features, plan.arithmetic));
    return (yield* WasmProgram.build(plan, schedule, memoryLimit, mayWait))[0];
  }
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
  detected ??= yield* detectFeatures(mayWait);
  device ??= deviceWith(detected);
  return device;
}

export function open(): Device | Promise<Device> {
  try {
    return device ?? finishSync(openDevice(false));
  } catch (error) {
    if (!(error instanceof MustAwait)) throw error;
    return finishAsync(openDevice(true));
  }
}

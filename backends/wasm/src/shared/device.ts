import { type Arithmetic, type Device, hostArrayType, type PlanIR } from '@omnifft/core/backend';
import { SharedScheduler } from '@omnifft/simd/internal';
import { featuresOf } from '../device.js';
import { type Features, machineFor } from '../features.js';
import { KernelLibrary } from './kernels.js';
import { MOST_SCRATCH_BYTES } from './memory.js';
import { SharedKernelProgram } from './program.js';

interface Toolchain {
  readonly scheduler: SharedScheduler;
  readonly library: KernelLibrary;
}

/** By precision. The engine's features are the same for the life of the process. */
const toolchains = /* @__PURE__ */ new Map<string, Toolchain>();

function toolchainFor(arithmetic: Arithmetic, features: Features): Toolchain {
  const toolchain = toolchains.get(arithmetic.kind) ?? {
    scheduler: new SharedScheduler(machineFor(features, arithmetic), arithmetic),
    library: new KernelLibrary(hostArrayType(arithmetic), features),
  };
  toolchains.set(arithmetic.kind, toolchain);
  return toolchain;
}

/**
 * Makes a program of shared kernels from a floating-point plan that was drafted for `SHARED_TARGET`. Returns undefined if
 * the plan needs kernels of its own, or if the device is not this backend's. Unless `willRepeat` is set, the
 * program computes its tables in each run, and leaves none in the cache.
 */
export function bindShared(device: Device, plan: PlanIR, willRepeat: boolean): SharedKernelProgram | undefined {
  const features = featuresOf(device);
  if (!features) return undefined;
  const { scheduler, library } = toolchainFor(plan.arithmetic, features);
  const schedule = scheduler.schedule(plan);
  return schedule && schedule.scratchBytes <= MOST_SCRATCH_BYTES
    ? new SharedKernelProgram(plan, schedule, library, willRepeat)
    : undefined;
}

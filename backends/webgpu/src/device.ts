import { FFTError } from '@omnifft/core';
import type { Arithmetic, Device, PlanIR, Settings } from '@omnifft/core/backend';
import { invalid, messageOf, namesSoftwareDriver, reopening } from '@omnifft/core/backend';
import { requestAdapter } from '#adapter';
import { createProgram, memoryFor } from './compile.js';
import { isLlvmpipe, limitsOf, SUBGROUP_MATRICES } from './device-limits.js';
import type { Feature } from './features.js';
import { type Limits, targetFor } from './limits.js';
import { type Lowered, Lowering } from './lowering.js';
import { Probes } from './probes/probes.js';
import { Context } from './runtime/context.js';

/** The backend's own device asks for the adapter's highest value of each of these, in place of WebGPU's default. */
const RAISED_LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxStorageBuffersPerShaderStage',
  'maxComputeWorkgroupStorageSize',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupSizeX',
] as const;

/** What the backend keeps for one `GPUDevice`, however many plans open it. */
interface DeviceState {
  readonly context: Context;
  readonly limits: Limits;
  readonly probes: Probes;
}

const states = new WeakMap<GPUDevice, Promise<DeviceState>>();
const ownState = reopening(
  async () => {
    const adapter = await requestAdapter();
    return stateOf(await requestDevice(adapter), adapter);
  },
  ({ context }) => context.lost !== undefined,
);

export interface WebgpuDevice extends Device {
  /** The WGSL that `compile` would build. */
  shadersOf(plan: PlanIR, settings: Settings): string[];
}

/**
 * Opens the backend on the caller's `GPUDevice` if there is one. Otherwise it uses a device that all plans share, and
 * that is made again if it is lost. `without` switches optimisations off, for the portability report.
 */
export async function openDevice(callersDevice: unknown, without?: Limits['without']): Promise<WebgpuDevice> {
  const state = await (callersDevice === undefined ? ownState() : stateOf(callersDevice));
  const { context, probes } = state;
  context.checkLive();
  const limits = { ...state.limits, without };
  const { name, isSoftware } = identify(context.device);
  const isCurrentLavapipe = isLlvmpipe(context.device.adapterInfo) && limits.subgroups !== undefined;
  const loweringFor = (arithmetic: Arithmetic, settings: Settings, failures?: Map<Feature, string>): Lowering =>
    new Lowering({ ...limits, threads: settings.workgroupSize ?? limits.threads }, arithmetic, settings, failures);

  /** Lowers a plan without the features that it would rely on and that have failed their probes so far. */
  const lower = (plan: PlanIR, settings: Settings, failures = new Map<Feature, string>()): Lowered => {
    const lowered = loweringFor(plan.arithmetic, settings, failures).lower(plan);
    const found = lowered.features.flatMap((feature) => {
      const failure = probes.failureOf(feature, plan.arithmetic);
      return failure ? [[feature, failure] as const] : [];
    });
    return found.length === 0 ? lowered : lower(plan, settings, new Map([...failures, ...found]));
  };

  // The target never depends on a probe: core asks for it before any has run, and drafts from it again for explain().
  const target: Device['target'] = (arithmetic, settings) => {
    const lowering = loweringFor(arithmetic, settings);
    // By default a software driver runs stage by stage. It emulates barriers at great cost, and gains little from
    // fusion because the CPU's caches already hold the data between stages. The exception is a lavapipe recent enough
    // to have subgroups, on which fused kernels in f32 are faster.
    const gainsByFusion = !isSoftware || (isCurrentLavapipe && arithmetic.kind === 'f32');
    const fused = settings.strategy === undefined ? gainsByFusion : settings.strategy !== 'stockham';
    return lowering.narrowed(targetFor(lowering.limits, fused));
  };
  return {
    description: `WebGPU on ${name}${isSoftware ? ' (software driver)' : ''}${limits.subgroups ? ', with subgroups' : ''}`,
    target,
    async compile(plan, settings) {
      // Each round that fails rules out a feature, and a plan with none passes or is refused.
      for (;;) {
        const lowered = lower(plan, settings);
        const memory = memoryFor(lowered, context.device, settings.memoryLimit);
        if (await probes.allPass(lowered.features, plan.arithmetic)) return createProgram(context, lowered, memory);
      }
    },
    shadersOf: (plan, settings) => lower(plan, settings).shaders.map(({ code }) => code),
    workgroupSizes: [64, 128].filter((size) => size < limits.threads),
    costs: () => ({ emulated: isSoftware }),
  };
}

function stateOf(value: unknown, adapter?: GPUAdapter): Promise<DeviceState> {
  const device = value as GPUDevice;
  if (typeof device?.createComputePipelineAsync !== 'function') throw invalid('device', 'a GPUDevice', value);
  const state = states.get(device) ?? newState(device, adapter);
  states.set(device, state);
  return state;
}

async function newState(device: GPUDevice, adapter?: GPUAdapter): Promise<DeviceState> {
  const context = new Context(device, identify(device).isSoftware);
  const limits = await limitsOf(device, adapter);
  return { context, limits, probes: new Probes(context, limits) };
}

async function requestDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  const requiredLimits = Object.fromEntries(RAISED_LIMITS.map((name) => [name, adapter.limits[name]]));
  // Halves are packed by hand, so only subgroup matrices need the f16 type.
  const wanted: GPUFeatureName[] = adapter.features.has(SUBGROUP_MATRICES)
    ? ['subgroups', 'shader-f16', SUBGROUP_MATRICES]
    : ['subgroups'];
  try {
    return await adapter.requestDevice({
      requiredLimits,
      requiredFeatures: wanted.filter((feature) => adapter.features.has(feature)),
    });
  } catch (cause) {
    throw new FFTError('BACKEND_UNAVAILABLE', `the WebGPU adapter gave no device (${messageOf(cause)})`, { cause });
  }
}

function identify({ adapterInfo }: GPUDevice): { name: string; isSoftware: boolean } {
  const { vendor, architecture, device, description, isFallbackAdapter } = adapterInfo ?? {};
  const whole = [vendor, architecture, device, description].filter(Boolean).join(' ');
  const isSoftware = Boolean(isFallbackAdapter) || namesSoftwareDriver(whole);
  return { name: whole || 'an unnamed adapter', isSoftware };
}

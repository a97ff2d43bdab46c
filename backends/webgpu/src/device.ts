import { FFTError } from '@omnifft/core';
import type { Arithmetic, Device, PlanIR, Settings } from '@omnifft/core/backend';
import { invalid, messageOf, namesSoftwareDriver, reopening } from '@omnifft/core/backend';
import { requestAdapter } from '#adapter';
import { compile } from './compile.js';
import { type Limits, type MatrixShape, MOST_THREADS, targetFor } from './limits.js';
import { Lowering } from './lowering.js';
import { checkFloatPairs } from './probe.js';
import { Context } from './runtime/context.js';

const RAISED_LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxStorageBuffersPerShaderStage',
  'maxComputeWorkgroupStorageSize',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupSizeX',
] as const;

const SUBGROUP_MATRICES = 'chromium-experimental-subgroup-matrix' as GPUFeatureName;

const contexts = new WeakMap<GPUDevice, Context>();
const ownContext = reopening(
  () => requestDevice().then(contextOf),
  ({ lost }) => lost !== undefined,
);

export interface WebgpuDevice extends Device {
  /** The WGSL that `compile` would build. */
  shadersOf(plan: PlanIR, settings: Settings): string[];
}

/** On the caller's device if there is one. Otherwise on one that all plans share, made again if it is lost. */
export async function openDevice(callersDevice: unknown, without?: Limits['without']): Promise<WebgpuDevice> {
  const context = callersDevice === undefined ? await ownContext() : contextOf(callersDevice);
  context.checkLive();
  const limits = { ...limitsOf(context.device), without };
  const { name, isSoftware } = identify(context.device);
  const loweringFor = (arithmetic: Arithmetic, settings: Settings): Lowering =>
    new Lowering({ ...limits, threads: settings.workgroupSize ?? limits.threads }, arithmetic, settings);
  const target: Device['target'] = (arithmetic, settings) => {
    const lowering = loweringFor(arithmetic, settings);
    // Software drivers emulate barriers at great cost, and keep their caches anyway.
    const fused = settings.strategy === undefined ? !isSoftware : settings.strategy !== 'stockham';
    return lowering.narrowed(targetFor(lowering.limits, fused));
  };
  return {
    description: `WebGPU on ${name}${isSoftware ? ' (software driver)' : ''}${limits.subgroups ? ', with subgroups' : ''}`,
    target,
    async compile(plan, settings) {
      if (plan.arithmetic.kind === 'f32x2') await checkFloatPairs(context, limits);
      return compile(plan, context, loweringFor(plan.arithmetic, settings), settings.memoryLimit);
    },
    shadersOf: (plan, settings) =>
      loweringFor(plan.arithmetic, settings)
        .lower(plan)
        .shaders.map(({ code }) => code),
    workgroupSizes: [64, 128].filter((size) => size < limits.threads),
    optInStrategies: limits.matrixShapes?.length ? ['matrix'] : [],
    costs: () => ({ emulated: isSoftware }),
  };
}

function contextOf(value: unknown): Context {
  const device = value as GPUDevice;
  if (typeof device?.createComputePipelineAsync !== 'function') throw invalid('device', 'a GPUDevice', value);
  const context = contexts.get(device) ?? new Context(device);
  contexts.set(device, context);
  return context;
}

async function requestDevice(): Promise<GPUDevice> {
  const adapter = await requestAdapter();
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

function limitsOf({ limits, features, adapterInfo }: GPUDevice): Limits {
  const { subgroupMinSize: least, subgroupMaxSize: most } = adapterInfo ?? {};
  const offered = features.has(SUBGROUP_MATRICES) ? (adapterInfo as { subgroupMatrixConfigs?: MatrixShape[] }) : {};
  return {
    threads: Math.min(limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX, MOST_THREADS),
    sharedWords: limits.maxComputeWorkgroupStorageSize / 4,
    subgroups: features.has('subgroups') && least && most ? { least, most } : undefined,
    matrixShapes: offered.subgroupMatrixConfigs?.filter(
      ({ componentType }) => componentType !== 'f16' || features.has('shader-f16'),
    ),
  };
}

function identify({ adapterInfo }: GPUDevice): { name: string; isSoftware: boolean } {
  const { vendor, architecture, device, description, isFallbackAdapter } = adapterInfo ?? {};
  const whole = [vendor, architecture, device, description].filter(Boolean).join(' ');
  const isSoftware = Boolean(isFallbackAdapter) || namesSoftwareDriver(whole);
  return { name: whole || 'an unnamed adapter', isSoftware };
}

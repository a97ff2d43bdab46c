import { FFTError } from '@omnifft/core';
import type { Device } from '@omnifft/core/backend';
import { invalid } from '@omnifft/core/internal';
import { requestAdapter } from '#adapter';
import { compile } from './compile.js';
import { type Limits, MOST_THREADS, targetFor } from './limits.js';
import { Context } from './runtime/context.js';

const RAISED_LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxStorageBuffersPerShaderStage',
  'maxComputeWorkgroupStorageSize',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupSizeX',
] as const;

const contexts = new WeakMap<GPUDevice, Context>();
let own: Promise<Context> | undefined;

/** On the caller's device if there is one. Otherwise on one that all plans share, made again if it is lost. */
export async function openDevice(callersDevice: unknown): Promise<Device> {
  const context = callersDevice === undefined ? await ownContext() : contextOf(callersDevice);
  context.checkLive();
  const limits = limitsOf(context.device);
  const { name, isSoftware } = identify(context.device);
  return {
    description: `WebGPU on ${name}${isSoftware ? ' (software driver)' : ''}${limits.subgroups ? ', with subgroups' : ''}`,
    // Software drivers emulate barriers at great cost, and keep their caches anyway.
    target: (_, { strategy }) => targetFor(limits, strategy === undefined ? !isSoftware : strategy !== 'stockham'),
    compile: (plan, { memoryLimit }) => compile(plan, context, limits, memoryLimit),
  };
}

function contextOf(value: unknown): Context {
  const device = value as GPUDevice;
  if (typeof device?.createComputePipelineAsync !== 'function') throw invalid('device', 'a GPUDevice', value);
  const context = contexts.get(device) ?? new Context(device);
  contexts.set(device, context);
  return context;
}

async function ownContext(): Promise<Context> {
  own ??= requestDevice().then(contextOf);
  const asked = own;
  try {
    const context = await asked;
    if (!context.lost) return context;
  } catch (error) {
    if (own === asked) own = undefined;
    throw error;
  }
  if (own === asked) own = requestDevice().then(contextOf);
  return own ?? ownContext();
}

async function requestDevice(): Promise<GPUDevice> {
  const adapter = await requestAdapter();
  const requiredLimits = Object.fromEntries(RAISED_LIMITS.map((name) => [name, adapter.limits[name]]));
  try {
    return await adapter.requestDevice({
      requiredLimits,
      requiredFeatures: adapter.features.has('subgroups') ? ['subgroups'] : [],
    });
  } catch (cause) {
    throw new FFTError('BACKEND_UNAVAILABLE', `the WebGPU adapter gave no device (${(cause as Error).message})`, {
      cause,
    });
  }
}

function limitsOf({ limits, features, adapterInfo }: GPUDevice): Limits {
  const { subgroupMinSize: least, subgroupMaxSize: most } = adapterInfo ?? {};
  return {
    threads: Math.min(limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX, MOST_THREADS),
    sharedWords: limits.maxComputeWorkgroupStorageSize / 4,
    subgroups: features.has('subgroups') && least && most ? { least, most } : undefined,
  };
}

function identify({ adapterInfo }: GPUDevice): { name: string; isSoftware: boolean } {
  const { vendor, architecture, device, description, isFallbackAdapter } = adapterInfo ?? {};
  const whole = [vendor, architecture, device, description].filter(Boolean).join(' ');
  const isSoftware =
    Boolean(isFallbackAdapter) || /swiftshader|llvmpipe|lavapipe|softpipe|software|basic render/i.test(whole);
  return { name: whole || 'an unnamed adapter', isSoftware };
}

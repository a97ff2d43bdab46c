import { FFTError } from '@omnifft/core';
import type { Device } from '@omnifft/core/backend';
import { messageOf, namesSoftwareDriver } from '@omnifft/core/backend';
import { claim } from '@omnifft/core/internal';
import { Context } from './gl/context.js';
import { findGpuJs, type GpuClass } from './gl/gpu-js.js';
import { Kernels } from './gl/kernels.js';
import { Textures } from './gl/textures.js';
import { WebglProgram } from './program.js';
import { SelfTest } from './self-test/self-test.js';

interface WebglDevice extends Device {
  isLost(): boolean;
}

/**
 * The kinds of context to try, from the best. gpu.js's mode 'gpu' is not used, because it silently runs on the CPU
 * where none of these works.
 */
const MODES = ['webgl2', 'webgl', 'headlessgl'] as const;

const ADVICE =
  'A browser needs WebGL with float textures. Node needs the gl package, built, and a display (try xvfb-run -a)';

/** Opens the first kind of context that keeps float32. `given` is the caller's `GPU` class, if there is one. */
export async function openDevice(given?: unknown): Promise<WebglDevice> {
  const GPU = (given as GpuClass | undefined) ?? (await findGpuJs());
  const reasons: string[] = [];
  for (const mode of MODES) {
    // Headless GL uses GLX, which ends the process if this thread already has an EGL context, as webgpu's OpenGL ES
    // fallback does. So only one backend may claim OpenGL.
    const claimed = mode === 'headlessgl' ? claim('OpenGL', 'webgl') : undefined;
    if (typeof claimed === 'string') {
      reasons.push(`${mode}: the ${claimed} backend is using OpenGL on this thread`);
      continue;
    }
    let context: Context | undefined;
    try {
      context = new Context(GPU, mode);
      return deviceOn(context);
    } catch (error) {
      context?.close();
      claimed?.();
      reasons.push(`${mode}: ${messageOf(error)}`);
    }
  }
  throw new FFTError('BACKEND_UNAVAILABLE', `gpu.js has no usable context (${reasons.join('; ')}). ${ADVICE}`);
}

function deviceOn(context: Context): WebglDevice {
  context.checkPrecision();
  const textures = new Textures(context, new Kernels(context));
  textures.checkRoundTrip();
  const selfTest = new SelfTest(textures);
  const description = context.describe();
  return {
    description,
    costs: () => ({ emulated: namesSoftwareDriver(description) }),
    isLost: () => context.isLost(),
    target: () => selfTest.target(),
    compile: (plan, { memoryLimit }) => new WebglProgram(plan, textures, selfTest, memoryLimit),
  };
}

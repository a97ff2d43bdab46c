// vitest runs each file in a child process of its own, so Dawn and its globals stay in this one.
import { tmpdir } from 'node:os';
import { afterAll, beforeAll, describe } from 'vitest';
import { IN_CI } from '../../../scripts/devices/probes.js';
import { findSwiftShader } from '../../../scripts/devices/webgpu.devices.js';
import { testConformance } from './conformance-suite.js';
import { tf, useBackend } from './support.js';
import { SPECS, testKernels, testTensors } from './tensor-suite.js';

describe.skipIf(!IN_CI && !findSwiftShader())('on Dawn and SwiftShader', () => {
  beforeAll(async () => {
    process.env.VK_ICD_FILENAMES = findSwiftShader();
    process.env.XDG_RUNTIME_DIR ??= tmpdir();
    const { create, globals } = await import('webgpu');
    Object.assign(globalThis, globals);
    Object.defineProperty(globalThis, 'navigator', { value: { gpu: create([]), userAgent: '' } });
    await useBackend('webgpu');
    // Small tensors would otherwise be handed to the CPU, and the shaders go untested.
    tf.env().set('WEBGPU_CPU_FORWARD', false);
  });
  afterAll(() => tf.removeBackend('webgpu'));

  // SwiftShader takes about a second for a case, most of it in TensorFlow.js's matMul shaders.
  const STEPS = { 'small-lengths': 127, refusals: 1, plans: 9, strategies: 83 };
  testConformance({ step: (group) => STEPS[group] ?? 41, maxLength: 2 ** 14 });
  testTensors(SPECS.slice(0, 3));
  testKernels();
});

import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findChromium } from './probes.js';

/** The manifest of the software Vulkan driver that comes with Chromium, on which Dawn runs with no GPU. */
export function findSwiftShader() {
  const chromium = findChromium();
  const beside = chromium && existsSync(chromium) ? [dirname(realpathSync(chromium))] : [];
  return [...beside, '/usr/lib/chromium'].map((folder) => join(folder, 'vk_swiftshader_icd.json')).find(existsSync);
}

export default [
  {
    name: "SwiftShader (for TensorFlow.js's webgpu backend)",
    packages: ['chromium', 'libvulkan1'],
    isPresent: () => findSwiftShader() !== undefined,
  },
];

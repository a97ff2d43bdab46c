import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { condaEnvironment } from './cache.js';
import { findChromium } from './probes.js';

function findIn(folders, pattern) {
  const files = folders.filter(existsSync).flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  return files.find((file) => pattern.test(file));
}

/** Chromium ships SwiftShader, a Vulkan driver that Dawn can load. */
export function findSwiftShader() {
  const chromium = findChromium();
  return findIn(
    ['/usr/lib/chromium', ...(chromium ? [dirname(realpathSync(chromium))] : [])],
    /vk_swiftshader_icd\.json$/,
  );
}

const lavapipeUnder = (prefix) => findIn([join(prefix, 'share/vulkan/icd.d')], /lvp_icd[^/]*\.json$/);

/** The system's own lavapipe. Debian 12's runs under wgpu, and is too old for Dawn. */
export const findLavapipe = () => lavapipeUnder('/usr');

const CURRENT_LAVAPIPE = condaEnvironment('lavapipe', 'mesa-lavapipe=26');

/** Mesa 26's lavapipe, which has subgroups, `shader-f16` and subgroup matrices, and compiles quickly. */
export const findCurrentLavapipe = () => lavapipeUnder(CURRENT_LAVAPIPE.folder);

/** The environment in which Dawn takes current lavapipe. A subgroup is one vector of 32-bit lanes. */
export function currentLavapipeEnv(subgroupSize) {
  return { VK_ICD_FILENAMES: findCurrentLavapipe(), LP_NATIVE_VECTOR_WIDTH: String(32 * subgroupSize) };
}

export function hasLlvmpipe() {
  const libraries = ['x86_64', 'aarch64'].map((machine) => `/usr/lib/${machine}-linux-gnu`);
  const needed = [/libEGL\.so/, /libEGL_mesa\.so/, /libGLESv2\.so/, /swrast_dri\.so/];
  return needed.every((library) => findIn([...libraries, ...libraries.map((folder) => join(folder, 'dri'))], library));
}

export default [
  { name: 'WebGPU on SwiftShader', packages: ['chromium', 'libvulkan1'], isPresent: () => Boolean(findSwiftShader()) },
  {
    name: 'WebGPU on lavapipe',
    packages: ['mesa-vulkan-drivers', 'libvulkan1'],
    isPresent: () => Boolean(findLavapipe()),
  },
  {
    name: 'WebGPU on current lavapipe',
    packages: ['libvulkan1'],
    conda: CURRENT_LAVAPIPE,
    isPresent: () => Boolean(findCurrentLavapipe()),
  },
  {
    name: 'WebGPU on llvmpipe',
    packages: ['libgl1-mesa-dri', 'libegl1', 'libegl-mesa0', 'libgles2'],
    isPresent: hasLlvmpipe,
  },
];

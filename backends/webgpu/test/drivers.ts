import { execFile } from 'node:child_process';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { findChromium, IN_CI } from '../../../scripts/devices/probes.js';
import {
  currentLavapipeEnv,
  findCurrentLavapipe,
  findLavapipe,
  findSwiftShader,
  hasLlvmpipe,
} from '../../../scripts/devices/webgpu.devices.js';
import { runInChromium } from '../../../test/page.js';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** Runs a program in a process of its own, which must exit by itself, and returns what its default export gives. */
export function inProcess(command, env) {
  return async (program, argument = null) => {
    const words = [...command.slice(1), pathOf('programs/main.js'), program, JSON.stringify(argument)];
    const options = {
      env: { XDG_RUNTIME_DIR: tmpdir(), ...process.env, ...env },
      timeout: 900_000,
      maxBuffer: 2 ** 26,
    };
    const { stdout } = await promisify(execFile)(command[0], words, options);
    return JSON.parse(stdout.trim().split('\n').at(-1));
  };
}

const deno = [process.execPath, pathOf('../../../node_modules/deno/bin.cjs'), 'run', '-A', '--no-lock'];

const withSkipping = (driver) => ({ ...driver, skipped: !IN_CI && !driver.present });

function currentLavapipe(subgroupSize) {
  return withSkipping({
    name: `Dawn on current lavapipe with subgroups of ${subgroupSize}`,
    device: new RegExp(`${32 * subgroupSize}-bits.*Mesa 26`),
    hasSubgroups: true,
    foldsSums: true,
    present: findCurrentLavapipe(),
    run: inProcess([process.execPath], currentLavapipeEnv(subgroupSize)),
  });
}

export const LAVAPIPE_8 = currentLavapipe(8);
export const LAVAPIPE_16 = currentLavapipe(16);
/** A driver with a real fault: it reports subgroups of 32, and runs 16. */
export const FAULTY_LAVAPIPE = currentLavapipe(32);

/** Other compilers and other implementations of WebGPU, which take up to seconds for each kernel. */
export const SLOW_DRIVERS = [
  {
    name: 'Dawn on SwiftShader',
    device: /swiftshader/i,
    hasSubgroups: true,
    present: findSwiftShader(),
    run: inProcess([process.execPath], { VK_ICD_FILENAMES: findSwiftShader() }),
  },
  {
    name: 'Dawn on llvmpipe',
    device: /llvmpipe.*OpenGL ES/,
    foldsSums: true,
    present: hasLlvmpipe(),
    run: inProcess([process.execPath], {
      VK_ICD_FILENAMES: '/nonexistent',
      EGL_PLATFORM: 'surfaceless',
      LIBGL_ALWAYS_SOFTWARE: '1',
    }),
  },
  {
    name: 'Deno on lavapipe',
    device: /llvmpipe/,
    foldsSums: true,
    present: findLavapipe(),
    run: inProcess(deno, { VK_ICD_FILENAMES: findLavapipe(), DENO_WEBGPU_BACKEND: 'vulkan' }),
  },
  {
    name: 'Chromium',
    device: /WebGPU on/,
    hasSubgroups: true,
    present: findChromium(),
    run: (program, argument) =>
      runInChromium(`../../backends/webgpu/test/programs/${program}`, { flags: ['--enable-unsafe-webgpu'], argument }),
  },
].map(withSkipping);

export const SWIFTSHADER = SLOW_DRIVERS[0];

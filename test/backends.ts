import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { hasCompiler } from '../scripts/devices/native.devices.js';
import { IN_CI } from '../scripts/devices/probes.js';
import { hasHeadlessGl } from '../scripts/devices/webgl.devices.js';
import { hasLlvmpipe } from '../scripts/devices/webgpu.devices.js';
import { runInNode, withDisplay } from './display.js';
import { BACKENDS } from './programs/backends.js';

const PROBES = { native: hasCompiler, webgpu: hasLlvmpipe, webgl: hasHeadlessGl };
const LLVMPIPE = { VK_ICD_FILENAMES: '/nonexistent', EGL_PLATFORM: 'surfaceless', LIBGL_ALWAYS_SOFTWARE: '1' };

// Compiled C and shaders stay out of the user's cache.
const folder = mkdtempSync(join(tmpdir(), 'omnifft-test-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

export const BACKEND_NAMES = Object.keys(BACKENDS);

export const isSkipped = (backend) => !IN_CI && PROBES[backend]?.() === false;

/** Runs one of `programs/` in a Node process that has this backend's device. Its argument includes `backend`. */
export function runOn(backend, program, argument = {}) {
  const own = { XDG_CACHE_HOME: folder, XDG_RUNTIME_DIR: folder, ...(backend === 'webgpu' && LLVMPIPE) };
  const mayWarn = backend === 'webgpu' || backend === 'tfjs';
  const run = (env) => runInNode(program, { argument: { backend, ...argument }, env: { ...env, ...own }, mayWarn });
  return backend === 'webgl' ? withDisplay(run) : run(process.env);
}

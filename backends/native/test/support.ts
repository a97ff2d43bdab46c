import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createPlanSync } from '@omnifft/core';
import { wasm } from '@omnifft/wasm';
import { afterAll } from 'vitest';
import { hasCompiler } from '../../../scripts/devices/native.devices.js';
import { IN_CI } from '../../../scripts/devices/probes.js';
import { createDevice } from '../src/device.js';
import { native } from '../src/index.js';

export const NO_COMPILER = !IN_CI && !hasCompiler();

// Each test file has a cache of its own, and leaves the user's alone.
const root = realpathSync(mkdtempSync(join(tmpdir(), 'omnifft-native-test-')));
process.env.XDG_CACHE_HOME = root;
afterAll(() => rmSync(root, { recursive: true, force: true }));

export const newFolder = () => mkdtempSync(join(root, 'folder-'));

/** The backend with a device of its own, which gives every plan `settings`. */
export function nativeWith(overrides, settings = {}) {
  let opened: object | undefined;
  const open = async () => {
    const device = await createDevice(overrides);
    const withSettings = (compile) => (plan, given) => compile(plan, { ...given, ...settings });
    opened = { ...device, compile: withSettings(device.compile), compileAsync: withSettings(device.compileAsync) };
    return opened;
  };
  return { ...native, open: () => opened ?? open() };
}

export function noise(array, seed = 1) {
  for (let at = 0, state = seed; at < array.length; at++) {
    state = (state * 48271) % 2147483647;
    array[at] = state / 2147483647 - 0.5;
  }
  return array;
}

export function byWasm(spec, input) {
  const plan = createPlanSync(wasm, spec);
  const output = plan.runSync(input);
  plan.dispose();
  return output;
}

export function relativeError(actual, expected) {
  let [error, norm] = [0, 0];
  for (let at = 0; at < expected.length; at++) {
    error += (actual[at] - expected[at]) ** 2;
    norm += expected[at] ** 2;
  }
  return Math.sqrt(error / norm);
}

export const isSame = (a, b) => a.length === b.length && a.every((value, at) => value === b[at]);

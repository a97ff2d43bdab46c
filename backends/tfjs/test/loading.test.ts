import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';

const inRepository = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
const installed = (name) => inRepository(`node_modules/@tensorflow/${name}`);

const PURE = { 'tfjs-core': true, 'tfjs-backend-cpu': true, 'tfjs-backend-wasm': true };
const BROKEN = "throw new Error('libtensorflow.so is missing')";

/** Stands in for a package that needs libtensorflow: the cpu backend, with the package's name as its version. */
const standIn = (name) => `
  require(${JSON.stringify(installed('tfjs-backend-cpu'))});
  module.exports = { ...require(${JSON.stringify(installed('tfjs-core'))}), version_core: '${name}' };`;

/** A project with this backend and the given packages: the real one for `true`, or else that source. */
function project(packages) {
  const root = mkdtempSync(join(tmpdir(), 'omnifft-tfjs-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const modules = (path) => join(root, 'node_modules', path);
  for (const file of ['dist', 'package.json']) {
    cpSync(inRepository(`backends/tfjs/${file}`), modules(`@omnifft/tfjs/${file}`), { recursive: true });
  }
  symlinkSync(inRepository('packages/core'), modules('@omnifft/core'), 'junction');
  mkdirSync(modules('@tensorflow'));
  for (const [name, source] of Object.entries(packages)) {
    const folder = modules(`@tensorflow/${name}`);
    if (source === true) symlinkSync(installed(name), folder, 'junction');
    else {
      mkdirSync(folder);
      writeFileSync(join(folder, 'index.js'), source);
    }
  }
  return root;
}

const PROGRAM = `
  import { createPlan } from '@omnifft/core';
  import { tfjs } from '@omnifft/tfjs';
  try {
    const plan = await createPlan(tfjs, { kind: 'rfft', shape: [4] });
    const spectrum = [...(await plan.run(Float32Array.of(1, 2, 3, 4)))];
    const handlers = process.listenerCount('uncaughtException') + process.listenerCount('unhandledRejection');
    console.log(JSON.stringify({ device: (await tfjs.open()).description, spectrum, handlers }));
  } catch ({ code, message }) {
    console.log(JSON.stringify({ code, message }));
  }`;

function outcome(cwd, program = PROGRAM) {
  const options = { cwd, input: program, encoding: 'utf8', stdio: 'pipe', timeout: 100_000 };
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module'], options));
}

const ranOn = (device) => ({ device: expect.stringContaining(device), spectrum: [10, 0, -2, 2, -2, 0], handlers: 0 });

test.each([
  ['node-gpu on', { ...PURE, 'tfjs-node-gpu': standIn('node-gpu'), 'tfjs-node': standIn('node') }],
  ['node on', { ...PURE, 'tfjs-node-gpu': BROKEN, 'tfjs-node': standIn('node') }],
  ['its wasm backend', { ...PURE, 'tfjs-node-gpu': BROKEN, 'tfjs-node': BROKEN }],
  ['its cpu backend', { 'tfjs-core': true, 'tfjs-backend-cpu': true }],
])('the first package that loads is used: %s', (device, packages) => {
  expect(outcome(project(packages))).toEqual(ranOn(device));
});

test("the application's own choice of backend stands", () => {
  expect(outcome(project(PURE), `import '@tensorflow/tfjs-backend-cpu'; ${PROGRAM}`)).toEqual(ranOn('its cpu backend'));
});

test('with none, the error gives each reason and what to install', () => {
  const { code, message } = outcome(project({ 'tfjs-node-gpu': BROKEN }));
  expect(code).toBe('BACKEND_UNAVAILABLE');
  expect(message).toMatch(/node-gpu: libtensorflow.so is missing.*tfjs-core: not installed.*install @tensorflow/);
});

test('a browser bundle needs no TensorFlow.js, and uses the global one', async () => {
  const bundled = async (resolveDir) => {
    const options = { bundle: true, minify: true, format: 'esm', write: false };
    return (await build({ ...options, stdin: { contents: PROGRAM, resolveDir } })).outputFiles[0].text;
  };
  const bundle = await bundled(project({}));
  const root = project(PURE);
  expect(outcome(root, bundle)).toEqual({
    code: 'BACKEND_UNAVAILABLE',
    message: expect.stringContaining('tfjsBackend'),
  });
  const globalTf = `await import('@tensorflow/tfjs-backend-cpu'); globalThis.tf = await import('@tensorflow/tfjs-core');`;
  expect(outcome(root, globalTf + bundle)).toEqual(ranOn('its cpu backend'));
});

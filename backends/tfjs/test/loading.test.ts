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

/**
 * Stands in for a package that needs libtensorflow, with the package's name as its version. Like the real ones, it
 * loads the cpu backend, registers kernels and a backend named 'tensorflow' at priority 3, and activates that backend.
 * `inKernel` runs in each kernel, `atStart` when the backend is made, and `atEnd` as the import's last statement.
 */
const standIn = (name, { inKernel = '', atStart = '', atEnd = '' } = {}) => `
  const tf = require(${JSON.stringify(installed('tfjs-core'))});
  const { MathBackendCPU } = require(${JSON.stringify(installed('tfjs-backend-cpu'))});
  const util = require('node:util');
  for (const kernel of tf.getKernelsForBackend('cpu')) {
    const kernelFunc = (given) => { ${inKernel}; return kernel.kernelFunc(given); };
    tf.registerKernel({ ...kernel, backendName: 'tensorflow', kernelFunc });
  }
  tf.registerBackend('tensorflow', () => { ${atStart}; return new MathBackendCPU(); }, 3);
  tf.setBackend('tensorflow');
  module.exports = { ...tf, version_core: '${name}' };
  ${atEnd}`;

/** As tfjs-node 4.22 is on Node 23 and later: https://github.com/tensorflow/tfjs/issues/8609. */
const OUTDATED = standIn('outdated', { inKernel: 'delete util.isNullOrUndefined; util.isNullOrUndefined(given)' });
const MISSING_FUNCTION = 'util.isNullOrUndefined is not a function';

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

test.each([
  ['throws in its first operation', OUTDATED, `its first operation failed (${MISSING_FUNCTION})`],
  [
    'computes wrongly',
    standIn('wrong', { inKernel: "if (kernel.kernelName === 'AddN') given.inputs = [given.inputs[0]]" }),
    'its first operation failed (a matrix product and sum gave 7, 10, 15, 22 instead of 8, 12, 18, 26)',
  ],
  ['cannot start its backend', standIn('idle', { atStart: BROKEN }), 'its backend did not start'],
  ['throws after it has registered its backend', standIn('late', { atEnd: BROKEN }), 'libtensorflow.so is missing'],
])('a package that %s is passed over, with the reason', (_, source, reason) => {
  expect(outcome(project({ ...PURE, 'tfjs-node': source }))).toEqual(
    ranOn(`its wasm backend, after passing over @tensorflow/tfjs-node: ${reason}`),
  );
  expect(outcome(project({ 'tfjs-node-gpu': source, 'tfjs-node': standIn('node') }))).toEqual(
    ranOn(`node on its tensorflow backend, after passing over @tensorflow/tfjs-node-gpu: ${reason}`),
  );
  expect(outcome(project({ 'tfjs-node': source }))).toEqual({
    code: 'BACKEND_UNAVAILABLE',
    message: expect.stringContaining(`@tensorflow/tfjs-node: ${reason}`),
  });
});

test.each([
  ['its first operation failed', '() => new tf.KernelBackend()'],
  ['its backend did not start', "async () => { throw new Error('no WebAssembly'); }"],
])('the cpu backend takes over from a wasm backend if %s', (reason, factory) => {
  const wasm = `const tf = require('@tensorflow/tfjs-core'); tf.registerBackend('wasm', ${factory}, 2);`;
  expect(outcome(project({ ...PURE, 'tfjs-backend-wasm': wasm }))).toEqual(
    ranOn(`its cpu backend, after passing over @tensorflow/tfjs-backend-wasm: ${reason}`),
  );
});

test.each([
  ['tfjs-core', { ...PURE, 'tfjs-node': standIn('node') }],
  ['tfjs-node alone', { 'tfjs-backend-cpu': true, 'tfjs-node': standIn('node') }],
])("a native package does not displace the application's backend, with %s in reach", (_, packages) => {
  const setUp = `await import('@tensorflow/tfjs-backend-cpu'); await _tfengine.setBackend('cpu');`;
  expect(outcome(project(packages), setUp + PROGRAM)).toEqual(ranOn('its cpu backend'));
});

test('a broken backend that the application chose is refused with the reason, and is not replaced', () => {
  expect(outcome(project({ ...PURE, 'tfjs-node': OUTDATED }), `import '@tensorflow/tfjs-node'; ${PROGRAM}`)).toEqual({
    code: 'BACKEND_UNAVAILABLE',
    message: expect.stringContaining(`'tensorflow' backend failed a first operation (${MISSING_FUNCTION})`),
  });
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

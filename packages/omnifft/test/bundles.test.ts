import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

/** The files that leave code in a bundle of `contents`. */
async function bundledFiles(contents) {
  const resolveDir = fileURLToPath(new URL('../src', import.meta.url));
  const { metafile } = await build({
    stdin: { contents, resolveDir },
    bundle: true,
    format: 'esm',
    write: false,
    metafile: true,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  return Object.keys(inputs)
    .filter((file) => inputs[file].bytesInOutput > 0)
    .join(' ');
}

test('the spectra and their kernels are bundled only where they are used', async () => {
  expect(await bundledFiles("export { rfft } from './sync.js'")).not.toMatch(/spectra|frame-kernels/);
  expect(await bundledFiles("export { mfcc } from './sync.js'")).toContain('frame-kernels');
});

test('omnifft/sync bundles nothing of the asynchronous entry', async () => {
  const files = await bundledFiles("export * from './sync.js'");
  expect(files).toContain('run-sync');
  expect(files).not.toMatch(/-async|async-|selection\/chunks|out-of-core|all-backends/);
});

test('a helper bundles no backend', async () => {
  const files = await bundledFiles("export { fftshift } from './index.js'");
  expect(files).toContain('shift');
  expect(files).not.toMatch(/backends\/|selection\/|calls\//);
});

test('rfft bundles no number-theoretic transform', async () => {
  expect(await bundledFiles("export { ntt } from './sync.js'")).toContain('nussbaumer');
  expect(await bundledFiles("export { rfft } from './sync.js'")).not.toMatch(/modular/);
});

test('a synchronous function bundles no tuner', async () => {
  expect(await bundledFiles("export { planSync } from './sync.js'")).toContain('tuning/');
  expect(await bundledFiles("export { rfft } from './sync.js'")).not.toContain('tuning/');
});

test('rfft bundles no strategy, no other order, no passes shared among axes, and nothing that applies wisdom', async () => {
  const [ofPlans, ofRfft] = await Promise.all(
    ['planSync', 'rfft'].map((name) => bundledFiles(`export { ${name} } from './sync.js'`)),
  );
  for (const file of ['rules/in-place', 'rules/matrix', 'planner/order', 'axis-passes', 'wisdom/knobs']) {
    expect(ofPlans).toContain(file);
    expect(ofRfft).not.toContain(file);
  }
});

test("only the Fourier functions do without the backends' extras", async () => {
  const extras = ['js/dist/common-kernels', 'js/dist/prime-field', 'simd/dist/prime-field', 'simd/dist/describe'];
  const extrasIn = async (contents) => {
    const files = await bundledFiles(contents);
    return extras.filter((file) => files.includes(file));
  };
  expect(await extrasIn("export { rfft } from './sync.js'")).toEqual([]);
  expect(await extrasIn("export { ntt } from './sync.js'")).toEqual(extras);
  expect(await extrasIn("export { js } from '@omnifft/js'; export { wasm } from '@omnifft/wasm'")).toEqual(extras);
});

test.each(['wasm', 'js'])('minified bundles of rfft and of ntt each run on %s', async (backend) => {
  const resultOf = async (name, call) => {
    const contents = `import { ${name} } from 'omnifft/sync'; export default ${name}(${call}).data;`;
    const stdin = { contents, resolveDir: fileURLToPath(new URL('..', import.meta.url)) };
    const { outputFiles } = await build({ stdin, bundle: true, minify: true, format: 'cjs', write: false });
    const module = {};
    new Function('module', outputFiles[0].text)(module);
    return [...module.exports.default];
  };
  // A limit on memory sends the call through ordinary planning.
  const options = `backend: '${backend}', memoryLimit: 2 ** 30`;
  expect(await resultOf('rfft', `[1, 2, 3, 4], { ${options} }`)).toEqual([10, 0, -2, 2, -2, 0]);
  expect(await resultOf('ntt', `[1, 2], { modulus: 17, ${options} }`)).toEqual([3, 16]);
});

test('a minified bundle of rfft from omnifft/sync is at most 60 KB gzipped', async () => {
  const stdin = {
    contents: "export { rfft } from 'omnifft/sync'",
    resolveDir: fileURLToPath(new URL('..', import.meta.url)),
  };
  const { outputFiles } = await build({ stdin, bundle: true, minify: true, format: 'esm', write: false });
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThanOrEqual(60_000);
});

test('the code for plans in chunks loads only on demand', async () => {
  const entryPoints = [fileURLToPath(new URL('../src/index.ts', import.meta.url))];
  const options = { bundle: true, splitting: true, format: 'esm', outdir: 'unused', write: false, metafile: true };
  const { outputs } = (await build({ entryPoints, external: ['node:*', 'koffi'], ...options })).metafile;
  const loadedWith = (name) => [
    ...Object.keys(outputs[name].inputs),
    ...outputs[name].imports.flatMap(({ kind, path }) =>
      kind === 'import-statement' && outputs[path] ? loadedWith(path) : [],
    ),
  ];
  const ofEntry = (entry) => loadedWith(Object.keys(outputs).find((name) => outputs[name].entryPoint?.endsWith(entry)));
  expect(ofEntry('omnifft/src/index.ts').join(' ')).not.toMatch(/out-of-core|chunks/);
  expect(ofEntry('selection/chunks.ts').join(' ')).toContain('out-of-core');
});

import { createPlan } from '@omnifft/core';
import { failureOf, watchedBackend } from './webgl-harness.js';

const opening = (faults) => failureOf(() => watchedBackend(faults).backend.open());

function withMediumPrecision(gl) {
  gl.getShaderPrecisionFormat = () => ({ rangeMin: 15, rangeMax: 15, precision: 10 });
}

function withHalfStorage(gl) {
  const { readPixels } = gl;
  gl.readPixels = (...values) => {
    readPixels(...values);
    const bits = new Uint32Array(values.at(-1).buffer);
    for (let at = 0; at < bits.length; at++) bits[at] &= ~0x1fff;
  };
}

function withSmallTextures(gl) {
  const getParameter = gl.getParameter.bind(gl);
  gl.getParameter = (name) => (name === gl.MAX_TEXTURE_SIZE ? 2048 : getParameter(name));
}

/** gpu.js turns to the CPU when a kernel has an argument that WebGL cannot take. */
const withUnsupportedArgument = (settings) =>
  settings.argumentTypes ? { ...settings, argumentTypes: ['Array1D(2)'], precision: 'unsigned' } : settings;

async function lostContext() {
  const { backend, record } = watchedBackend();
  const spec = { kind: 'fft', shape: [16384] };
  const ones = new Float32Array(2 * 16384).fill(1);
  const plan = await createPlan(backend, spec);
  const { input } = plan.buffers();
  await input.write(ones);

  const during = failureOf(() => plan.run(ones));
  record.gl.getExtension('WEBGL_lose_context').loseContext();
  const failures = [
    await during,
    await failureOf(() => plan.run(ones)),
    await failureOf(() => input.read()),
    await failureOf(() => input.write(ones)),
  ];
  const fresh = await createPlan(backend, spec);
  failures.push(await failureOf(() => fresh.run(input)));
  plan.dispose();
  return { failures, sumOnNewContext: (await fresh.run(ones))[0] };
}

export default async function main() {
  const small = watchedBackend({ onContext: withSmallTextures }).backend;
  return {
    mediumPrecision: await opening({ onContext: withMediumPrecision }),
    halfStorage: await opening({ onContext: withHalfStorage }),
    fallback: await opening({ kernelSettings: withUnsupportedArgument }),
    smallTextures: await failureOf(() => createPlan(small, { kind: 'fft', shape: [2 ** 23] })),
    lost: await lostContext(),
  };
}

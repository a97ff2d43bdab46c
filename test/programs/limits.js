import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';
import { createPlan } from '@omnifft/core';
import { native } from '@omnifft/native';
import { failureOf, watchedBackend } from './webgl-harness.js';

const onNative = (shape, options) => failureOf(() => createPlan(native, { kind: 'fft', shape }, options));

/** For each backend, attempts that pass its limits. */
const ATTEMPTS = {
  async native() {
    // The memory limit is checked later, and is here in case this one fails.
    const gather = await onNative([97, 2097143], { strategy: 'stockham', memoryLimit: 1 });
    os.totalmem = () => 1000;
    syncBuiltinESMExports();
    return { gather, memory: await onNative([1024]) };
  },
  'native on Windows'() {
    Object.defineProperty(process, 'platform', { value: 'win32' });
    return onNative([4]);
  },
  async webgl() {
    // The least size that WebGL allows a context to have.
    const onContext = (gl) => {
      const getParameter = gl.getParameter.bind(gl);
      gl.getParameter = (name) => (name === gl.MAX_TEXTURE_SIZE ? 64 : getParameter(name));
    };
    const { backend } = watchedBackend({ onContext });
    const { input } = (await createPlan(backend, { kind: 'fft', shape: [2048, 2], axes: [1] })).buffers();
    await input.write(new Float32Array(8192));
    const real = await createPlan(backend, { kind: 'rfft', shape: [2] });
    return failureOf(() => real.run(input));
  },
};

export default function main({ backend, attempt = backend }) {
  return ATTEMPTS[attempt]();
}

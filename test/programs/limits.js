import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';
import { plan } from 'omnifft';
import { failureOf, watchedBackend } from './webgl-harness.js';

const fft = (shape, options) => failureOf(() => plan({ kind: 'fft', shape }, options));

/** For each backend, attempts that pass its limits. */
const ATTEMPTS = {
  async native() {
    const options = { backend: 'native' };
    // The memory limit is checked later, and is here in case this one fails.
    const gather = await fft([97, 2097143], { ...options, strategy: 'stockham', memoryLimit: 1 });
    os.totalmem = () => 1000;
    syncBuiltinESMExports();
    return { gather, memory: await fft([1024], options) };
  },
  'native on Windows'() {
    Object.defineProperty(process, 'platform', { value: 'win32' });
    return fft([4], { backend: 'native' });
  },
  async webgl() {
    const onContext = (gl) => {
      const getParameter = gl.getParameter.bind(gl);
      gl.getParameter = (name) => (name === gl.MAX_TEXTURE_SIZE ? 16 : getParameter(name));
    };
    const { backend } = watchedBackend({ onContext });
    const { input } = (await plan({ kind: 'fft', shape: [128, 2], axes: [1] }, { backend })).buffers();
    await input.write(new Float32Array(512));
    const real = await plan({ kind: 'rfft', shape: [2] }, { backend });
    return failureOf(() => real.run(input));
  },
};

export default function main({ backend, attempt = backend }) {
  return ATTEMPTS[attempt]();
}

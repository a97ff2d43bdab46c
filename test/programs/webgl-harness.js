import { webglBackend } from '@omnifft/webgl';
import gpuJs from 'gpu.js';

const { GPU } = gpuJs;

/**
 * A backend on the real gpu.js, with a record of what it asks of WebGL. `without` names a mode that the machine lacks,
 * `onContext` may alter each new context, and `kernelSettings` those of each kernel.
 */
export function watchedBackend({ without, onContext, kernelSettings = (settings) => settings } = {}) {
  const record = { gl: undefined, textures: new Set(), compiles: 0, uploads: 0, readbacks: 0 };
  const watch = (gl) => {
    const after = (method, note) => {
      const original = gl[method].bind(gl);
      gl[method] = (...values) => {
        const result = original(...values);
        note(result, values[0]);
        return result;
      };
    };
    after('createTexture', (texture) => record.textures.add(texture));
    after('deleteTexture', (_, texture) => record.textures.delete(texture));
    after('linkProgram', () => record.compiles++);
    after('texSubImage2D', () => record.uploads++);
    after('readPixels', () => record.readbacks++);
    onContext?.(gl);
  };

  class Watched extends GPU {
    constructor(settings) {
      if (settings.mode === without) throw new Error('not on this machine');
      super(settings);
    }

    createKernel(source, settings) {
      const kernel = super.createKernel(source, kernelSettings(settings));
      if (record.gl !== kernel.context) watch(kernel.context);
      record.gl = kernel.context;
      return kernel;
    }
  }
  return { backend: webglBackend(Watched), record };
}

/** The code and message that a call fails with. */
export async function failureOf(call) {
  try {
    await call();
    return 'no failure';
  } catch (error) {
    return `${error.code ?? error.name}: ${error.message}`;
  }
}

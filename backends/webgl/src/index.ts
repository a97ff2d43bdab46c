import type { Backend } from '@omnifft/core/backend';
import { invalid, reopening } from '@omnifft/core/backend';
import { MAX_TEXELS } from './limits.js';

type GpuJs = new (settings: never) => object;

function backendOn(GPU?: GpuJs): Backend {
  return {
    name: 'webgl',
    capabilities: {
      precisions: ['f32'],
      strategies: ['stockham', 'in-place', 'constant-geometry', 'matrix'],
      operations: ['max', 'sqrt', 'log'],
      synchronous: false,
      maxArrayBytes: 8 * MAX_TEXELS,
    },
    // These costs are assumed and not measured. They are modest because every output of a butterfly fetches all of its
    // points, and because reading back stalls the GPU.
    costs: () => ({ startup: 0.5, compile: 0.2, dispatch: 2e-3, flops: 20e9, transfer: 1e9 }),
    open: reopening(
      async () => (await import('./device.js')).openDevice(GPU),
      (device) => device.isLost(),
    ),
  };
}

/** Uses the global `GPU` that gpu.js defines in a page, or else imports gpu.js. */
export const webgl: Backend = /* @__PURE__ */ backendOn();

/** Each copy of gpu.js gets one backend, because a backend holds a WebGL context and a browser allows few of those. */
const callersBackends = new WeakMap<GpuJs, Backend>();

/** Runs on the caller's copy of gpu.js, given as the class that it exports as `GPU`. */
export function webglBackend(GPU: GpuJs): Backend {
  if (typeof GPU?.prototype?.createKernel !== 'function')
    throw invalid('GPU', "the class from gpu.js, and not WebGPU's global", GPU);
  const backend = callersBackends.get(GPU) ?? backendOn(GPU);
  callersBackends.set(GPU, backend);
  return backend;
}

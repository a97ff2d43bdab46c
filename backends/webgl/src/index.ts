import { FFTError } from '@omnifft/core';
import type { Backend } from '@omnifft/core/backend';
import type { WebglDevice } from './device.js';
import { MAX_TEXELS } from './limits.js';

export interface WebglOptions {
  /** The class that gpu.js exports under this name. */
  readonly GPU: new (
    settings: never,
  ) => object;
}

function backendOn(GPU?: WebglOptions['GPU']): Backend {
  let opening: Promise<WebglDevice> | undefined;
  const open = async (): Promise<WebglDevice> => {
    opening ??= import('./device.js').then(({ openDevice }) => openDevice(GPU));
    const attempt = opening;
    try {
      const device = await attempt;
      if (!device.isLost()) return device;
    } catch (error) {
      // A page may yet load gpu.js.
      if (opening === attempt) opening = undefined;
      throw error;
    }
    if (opening === attempt) opening = undefined;
    return open();
  };
  return {
    name: 'webgl',
    capabilities: {
      precisions: ['f32'],
      strategies: ['stockham', 'in-place', 'constant-geometry', 'matrix'],
      synchronous: false,
      maxArrayBytes: 8 * MAX_TEXELS,
    },
    // Assumed, not measured. Every output fetches all the points of its butterfly, and reading back stalls the GPU.
    costs: () => ({ startup: 0.5, compile: 0.2, dispatch: 2e-3, flops: 20e9, transfer: 1e9 }),
    open,
  };
}

/** Uses the global `GPU` that gpu.js defines in a page, or else imports gpu.js. */
export const webgl: Backend = /* @__PURE__ */ backendOn();

/** A backend on the caller's copy of gpu.js, with a WebGL context of its own. */
export function createWebglBackend(options: WebglOptions): Backend {
  const GPU = options?.GPU;
  if (typeof GPU?.prototype?.createKernel === 'function') return backendOn(GPU);
  const received = typeof GPU === 'function' ? `the function ${GPU.name}` : typeof GPU;
  throw new FFTError('INVALID_ARGUMENT', `GPU must be the class that gpu.js exports; received ${received}`);
}

import type { Backend } from '@omnifft/core';
import type { Device } from '@omnifft/core/backend';
import { webgpu } from './index.js';

/** The backend with the dataflow that it has by default on hardware, even on a software driver. */
export const webgpuAsOnHardware: Backend = {
  ...webgpu,
  async open(callersDevice) {
    const device = await webgpu.open(callersDevice);
    // Only the target changes. The planner is still told of no strategy, as on hardware.
    const target: Device['target'] = (arithmetic, settings) =>
      device.target(arithmetic, { ...settings, strategy: settings.strategy ?? 'multi-axis' });
    return { ...device, target };
  },
};

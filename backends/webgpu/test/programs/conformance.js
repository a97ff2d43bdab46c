import { runConformance } from '@omnifft/conformance';
import { webgpu } from '@omnifft/webgpu';
import { newDevice } from './support.js';

/** Runs every `every`th case of each group from `first`, and those named, with `strategy` in place of the default. */
export default async function main({
  strategy,
  subgroups,
  defaultLimits,
  every = 1,
  first = 0,
  maxLength,
  named = [],
}) {
  const gpuDevice = subgroups || defaultLimits ? await newDevice(subgroups ? ['subgroups'] : []) : undefined;
  let shuffling = 0;
  const backend = {
    ...webgpu,
    async open() {
      const device = await webgpu.open(gpuDevice);
      return {
        ...device,
        target: (arithmetic, settings) =>
          device.target(arithmetic, { ...settings, strategy: settings.strategy ?? strategy }),
      };
    },
  };
  if (gpuDevice) {
    const createShaderModule = gpuDevice.createShaderModule.bind(gpuDevice);
    gpuDevice.createShaderModule = (descriptor) => {
      if (descriptor.code.includes('subgroupShuffleXor')) shuffling++;
      return createShaderModule(descriptor);
    };
  }

  const seen = new Map();
  const filter = ({ group, name, strategy: forced }) => {
    seen.set(group, (seen.get(group) ?? -1) + 1);
    // Each of these cases is a new fused kernel, in one of seven strategies. The step stays odd.
    const step = group === 'strategies' && every > 1 ? 2 * every + 5 : every;
    return (seen.get(group) + first) % step === 0 || (forced === 'default' && named.includes(name));
  };
  const { device, cases, totals } = await runConformance(backend, { filter, maxLength });
  gpuDevice?.destroy();
  return { device, shuffling, passed: totals.passed, failures: cases.filter(({ passed }) => !passed) };
}

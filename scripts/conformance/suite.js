export const BACKEND_NAMES = ['js', 'wasm', 'threads', 'native', 'webgpu', 'webgl', 'tfjs'];

export const keyOf = ({ group, name, precision, strategy }) => `${group}: ${precision} ${name}, ${strategy} strategy`;

/** A backend by its name. `webgpu` gets the dataflow that it has by default on hardware, even on a software driver. */
export async function backendNamed(name) {
  const backend = (await import(`@omnifft/${name}`))[name];
  if (name !== 'webgpu') return backend;
  return {
    ...backend,
    async open() {
      const device = await backend.open();
      // Only the target changes. The planner is still told of no strategy, as on hardware.
      const target = (arithmetic, settings) =>
        device.target(arithmetic, { ...settings, strategy: settings.strategy ?? 'multi-axis' });
      return { ...device, target };
    },
  };
}

/**
 * Shard `number` of `count`, from 1. Scenarios are dealt out in turn, so that every shard has a like share of each
 * group. The cases of one scenario stay together, since they share the oracle's result.
 */
export function shardOf(cases, number, count) {
  const scenarios = new Map();
  return cases.filter(({ group, name }) => {
    const scenario = `${group} ${name}`;
    if (!scenarios.has(scenario)) scenarios.set(scenario, scenarios.size);
    return scenarios.get(scenario) % count === number - 1;
  });
}

export const BACKEND_NAMES = ['js', 'wasm', 'threads', 'native', 'webgpu', 'webgl', 'tfjs'];

export const keyOf = ({ group, name, precision, strategy }) => `${group}: ${precision} ${name}, ${strategy} strategy`;

/** A backend by its name. `webgpu` gets the dataflow that it has by default on hardware, even on a software driver. */
export async function backendNamed(name) {
  if (name === 'webgpu') return (await import('@omnifft/webgpu/internal')).webgpuAsOnHardware;
  return (await import(`@omnifft/${name}`))[name];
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

import { limitsOf } from '../../dist/device-limits.js';
import { Probes } from '../../dist/probes/probes.js';
import { Context } from '../../dist/runtime/context.js';
import { newDevice } from './support.js';

/** Runs the probes of each [arithmetic, features], and gives each one as [arithmetic, feature, outcome]. */
export default async function main(requests) {
  const device = await newDevice(['subgroups']);
  // Plans on this driver number their threads by `subgroup_id`, so this is where the numbering by a counter runs.
  const probes = new Probes(new Context(device), { ...(await limitsOf(device)), hasSubgroupIds: false });
  const outcomes = [];
  for (const [kind, features] of requests) {
    await probes.allPass(features, { kind });
    for (const feature of features) outcomes.push([kind, feature, probes.failureOf(feature, { kind }) ?? 'passed']);
  }
  device.destroy();
  return outcomes;
}

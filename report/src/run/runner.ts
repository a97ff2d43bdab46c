import { loadContestants, messageOf } from '@omnifft/bench';
import { namesSoftwareDriver } from '@omnifft/core/backend';
import type { Api, BackendRecord, Platform } from '../format.js';
import { studyOptimisations, studyStrategies, timeSpeed } from './benchmarks.js';
import { checkConformance } from './conformance.js';
import type { Host } from './host.js';
import { contestantsOf, type OpenBackend } from './open-backends.js';
import type { Outcome } from './outcome.js';
import { probeOutputs } from './outputs.js';
import { mapSequentially, type Progress, within } from './progress.js';
import type { Scope } from './scope.js';

/** Measures one processor through one runtime. Node, Deno, Bun and every browser run this same code. */
export async function measurePlatform(api: Api, scope: Scope, host: Host, progress: Progress): Promise<Outcome> {
  await progress(0, 'opening');
  const { ours, peers } = contestantsOf(api, host);
  const openBackends: OpenBackend[] = [];
  const contestants: Platform['contestants'] = [];
  for (const [name, open] of Object.entries(ours)) {
    try {
      openBackends.push(await open());
      contestants.push({ name, ours: true, available: true, version: host.version });
    } catch (error) {
      contestants.push({ name, ours: true, available: false, reason: messageOf(error) });
    }
  }
  if (openBackends.length === 0) return { absent: contestants.map(({ reason }) => reason).join('; ') };

  const loaded = await loadContestants(peers);
  const [{ gpu, description }] = openBackends;
  try {
    // Speed is measured first, so that the planning times are not shortened by the planner's or the compilers' caches.
    const speed = await timeSpeed(openBackends, loaded.contestants, scope, within(progress, 0, 0.35));
    const backends = await mapSequentially(openBackends, within(progress, 0.35, 0.7), (openBackend, part) =>
      check(openBackend, scope, part),
    );
    const strategies = await studyStrategies(openBackends, scope, within(progress, 0.7, gpu ? 0.85 : 1));
    const optimisations = gpu ? await studyOptimisations(gpu, scope, within(progress, 0.85, 1)) : [];
    const identity = {
      runtime: host.runtime,
      api,
      ...(api === 'cpu' ? { processor: 'cpu' } : identifyGpu(description)),
    };
    contestants.push(...loaded.records.map((record) => ({ ...record })));
    return { platform: { ...identity, backends, contestants, speed, strategies, optimisations } };
  } finally {
    await loaded.close();
    gpu?.destroy();
  }
}

async function check({ backend, description }: OpenBackend, scope: Scope, progress: Progress): Promise<BackendRecord> {
  const conformance = await checkConformance(backend, scope, progress);
  const outputs = await probeOutputs(backend).catch((error) => {
    conformance.failures.push({
      name: 'probes of agreement',
      precision: 'f32',
      strategy: 'default',
      message: messageOf(error),
    });
    return [];
  });
  return { name: backend.name, device: description, conformance, outputs };
}

const SOFTWARE_DRIVERS = ['SwiftShader', 'llvmpipe', 'lavapipe', 'softpipe', 'Basic Render'];

/**
 * Classifies a GPU from a backend's description of its device. Only a GPU that gives its name is taken for hardware.
 */
export function identifyGpu(description: string): Pick<Platform, 'processor' | 'driver'> {
  const name = description.replace(/^.*? on /, '').replace(/( \(software driver\))?(, with subgroups)?$/, '');
  const unnamed = /^(an unnamed adapter|ANGLE|WebKit WebGL|Mozilla)$/.test(name);
  if (!namesSoftwareDriver(description)) return unnamed ? { processor: 'unknown' } : { processor: 'gpu', driver: name };
  return { processor: 'software', driver: SOFTWARE_DRIVERS.find((known) => new RegExp(known, 'i').test(name)) };
}

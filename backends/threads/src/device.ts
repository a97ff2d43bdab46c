import { FFTError } from '@omnifft/core';
import type { Device } from '@omnifft/core/backend';
import { finishInSlices } from '@omnifft/core/backend';
import { scheduleInSteps } from '@omnifft/simd/internal';
import { describeFeatures, detectFeaturesAsync, machineFor } from '@omnifft/wasm/internal';
import { platform } from '#platform';
import { costsOn } from './costs.js';
import { hasWorkers } from './pool.js';
import { ThreadsProgram } from './program.js';
import { sharedTarget } from './target.js';

/**
 * A caller may ask for more threads than there are cores, but only up to this number, because each worker takes time
 * and memory to start.
 */
const THREAD_LIMIT_ON_FEW_CORES = 16;

export async function openDevice(): Promise<Device> {
  const reason = platform.whyUnavailable();
  if (reason) throw new FFTError('BACKEND_UNAVAILABLE', `${reason}, or use the 'wasm' backend`);
  const features = await detectFeaturesAsync();
  const cores = platform.cores();
  return {
    description: `${describeFeatures(features)} on ${cores} ${cores === 1 ? 'thread' : 'threads'}`,
    // Tuning tries these besides the default, since cores that share a cache or an execution unit may be faster when
    // fewer are used.
    threadCounts: [cores >> 1, cores >> 2].filter((count) => count > 1),
    costs: (arithmetic, settings) => costsOn(cores, hasWorkers(), arithmetic, settings),
    target: (arithmetic) => sharedTarget(machineFor(features, arithmetic), arithmetic),
    async compile(plan, { memoryLimit, threads = cores }, signal): Promise<ThreadsProgram> {
      const schedule = await finishInSlices(scheduleInSteps(plan, machineFor(features, plan.arithmetic)), signal);
      const mostThreads = Math.min(threads, Math.max(cores, THREAD_LIMIT_ON_FEW_CORES));
      return ThreadsProgram.build(plan, schedule, mostThreads, memoryLimit, signal);
    },
  };
}

import {
  type ContestantLoader,
  inputLength,
  type PreparedTransform,
  planFor,
  prepareResident,
  prepareWebgpu,
  requestTimedDevice,
  timeLoop,
  type Workload,
} from '@omnifft/bench';
import { fftJs, jaxJs, numpyTs, pffft } from '@omnifft/bench/peers';
import type { Backend } from '@omnifft/core';
import { js } from '@omnifft/js';
import { native } from '@omnifft/native';
import { threads } from '@omnifft/threads';
import { wasm } from '@omnifft/wasm';
import { webgpu } from '@omnifft/webgpu';
import type { Api } from '../format.js';
import type { Host } from './host.js';
import { openWebgl } from './webgl.js';

/** One of omnifft's backends, opened on a platform and ready to be timed. */
export interface OpenBackend {
  readonly backend: Backend;
  readonly description: string;
  /** The device that the timed transforms run on, if the backend is WebGPU. */
  readonly gpu?: GPUDevice;
  /** Plans a workload for timing. The spans include a plain copy of the same bytes, for the roofline. */
  prepare(workload: Workload, strategy?: Strategy): Promise<PreparedTransform>;
}

export type Strategy = Backend['capabilities']['strategies'][number];

export interface PlatformContestants {
  readonly ours: Readonly<Record<string, () => Promise<OpenBackend>>>;
  readonly peers: readonly ContestantLoader[];
}

/** The backends and the peers that run on a platform. */
export function contestantsOf(api: Api, host: Host): PlatformContestants {
  if (api === 'webgpu') return { ours: { webgpu: openWebgpu }, peers: [jaxJs, ...host.nativePeers.webgpu] };
  if (api === 'webgl') return { ours: { webgl: async () => openWebgl(await host.loadGpuJs()) }, peers: [] };
  return {
    ours: {
      ...Object.fromEntries([js, wasm, threads, native].map((backend) => [backend.name, () => openOnCpu(backend)])),
      tfjs: async () => openOnCpu(await host.loadTfjs()),
    },
    peers: [pffft, fftJs, numpyTs, ...host.nativePeers.cpu],
  };
}

async function openOnCpu(backend: Backend): Promise<OpenBackend> {
  return {
    backend,
    description: (await backend.open()).description,
    async prepare(workload, strategy) {
      const prepared = prepareResident(await planFor(workload, { backend, strategy }));
      let source: Float32Array | undefined;
      let target: Float32Array | undefined;
      const awaitedCopy = timeLoop((repetitions) => {
        // The arrays are made at the first use, which is in the warm-up. The source is filled, because the system would
        // map all its unwritten pages to one page of zeros, and the copy would seem too fast.
        source ??= new Float32Array(inputLength(workload)).fill(1);
        target ??= source.slice();
        for (let i = 0; i < repetitions; i++) target.set(source);
      });
      return { ...prepared, spans: { awaitedCopy } };
    },
  };
}

async function openWebgpu(): Promise<OpenBackend> {
  const gpu = await requestTimedDevice();
  return {
    backend: webgpu,
    description: (await webgpu.open(gpu)).description,
    gpu,
    prepare: (workload, strategy) => prepareWebgpu(workload, gpu, { strategy }),
  };
}

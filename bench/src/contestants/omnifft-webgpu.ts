import { webgpu } from '@omnifft/webgpu';
import { requestAdapter, webgpuAsOnHardware } from '@omnifft/webgpu/internal';
import type { PlanOptions } from 'omnifft';
import { type ContestantLoader, type PreparedTransform, type Timer, timeLoop } from '../contestant.js';
import { AS_ON_HARDWARE, STRATEGIES } from '../strategies.js';
import { arrayType, inputLength, outputLength, type Workload } from '../workload.js';
import { planFor, prepareResident } from './omnifft-plan.js';

const USAGE = { mapRead: 0x1, copySource: 0x4, copyTarget: 0x8, storage: 0x80, queryResolve: 0x200 };
const COPY_THREADS = 256;
const COPY_SHADER = `
@group(0) @binding(0) var<storage, read> source: array<vec4f>;
@group(0) @binding(1) var<storage, read_write> copy: array<vec4f>;
@compute @workgroup_size(${COPY_THREADS}) fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) grid: vec3u) {
  let at = id.y * grid.x * ${COPY_THREADS}u + id.x;
  if (at < arrayLength(&source)) { copy[at] = source[at]; }
}`;

let shared: Promise<GPUDevice> | undefined;

/** Requests a device much as the WebGPU backend does, but with timestamp queries if the adapter has them. */
export async function requestTimedDevice(): Promise<GPUDevice> {
  const adapter = await requestAdapter();
  const wanted: GPUFeatureName[] = ['subgroups', 'timestamp-query'];
  const { maxBufferSize, maxStorageBufferBindingSize, maxComputeWorkgroupStorageSize } = adapter.limits;
  const threads = { maxComputeInvocationsPerWorkgroup: COPY_THREADS, maxComputeWorkgroupSizeX: COPY_THREADS };
  return adapter.requestDevice({
    requiredFeatures: wanted.filter((feature) => adapter.features.has(feature)),
    requiredLimits: { maxBufferSize, maxStorageBufferBindingSize, maxComputeWorkgroupStorageSize, ...threads },
  });
}

/**
 * Loaders for the adapter's default strategy, for the default of hardware whatever the adapter, and for each forced
 * strategy. They share one device.
 */
export function webgpuLoaders(version: string): ContestantLoader[] {
  const optionsByName: [string, PlanOptions][] = [
    ['webgpu', {}],
    [AS_ON_HARDWARE, { backend: webgpuAsOnHardware }],
    ...STRATEGIES.map((strategy): [string, PlanOptions] => [`webgpu-${strategy}`, { strategy }]),
  ];
  return optionsByName.map(([name, options]) => ({
    name,
    ours: true,
    isDevice: true,
    async load() {
      shared ??= requestTimedDevice();
      const device = await shared;
      const { description } = await webgpu.open(device);
      return {
        version,
        description,
        precisions: webgpu.capabilities.precisions,
        plan: (workload) => prepareWebgpu(workload, device, options),
      };
    },
  }));
}

/**
 * Plans a workload on WebGPU, with extra timers for a run with transfers, a plain copy and, if possible, the kernels
 * alone.
 */
export async function prepareWebgpu(
  workload: Workload,
  device: GPUDevice,
  options: PlanOptions,
): Promise<PreparedTransform> {
  const transform = await planFor(workload, { backend: 'webgpu', device, ...options });
  const resident = prepareResident(transform);
  const { input, output } = transform.buffers();
  const HostArray = arrayType(workload.precision);
  const [hostInput, hostOutput] = [new HostArray(inputLength(workload)), new HostArray(outputLength(workload))];
  const deviceBytes = (hostInput.byteLength + hostOutput.byteLength) / (workload.precision === 'f16' ? 2 : 1);
  const transfers = timeLoop(async (repetitions) => {
    for (let i = 0; i < repetitions; i++) await transform.run(hostInput, hostOutput);
  });

  const owned: { destroy(): void }[] = [];
  // The copy kernel is made at its first use, so that making it is not counted as planning time.
  let copying: PassRecorder | undefined;
  const copy: PassRecorder = (pass) => {
    copying ??= copier(device, owned, deviceBytes / 2);
    copying(pass);
  };
  const onDevice = device.features.has('timestamp-query')
    ? {
        kernel: timestampTimer(device, owned, (pass) => transform.encode(pass, input, output)),
        copy: timestampTimer(device, owned, copy),
      }
    : { awaitedCopy: awaitedTimer(device, copy) };
  return {
    ...resident,
    spans: { transfers, ...onDevice },
    write(samples) {
      hostInput.set(samples);
      return resident.write(samples);
    },
    dispose() {
      for (const each of [...owned, { destroy: () => transform.dispose() }]) each.destroy();
    },
  };
}

type PassRecorder = (pass: GPUComputePassEncoder) => void;

/** Makes a kernel that only copies `bytes` between two buffers. Its time is the memory roofline for a transform. */
function copier(device: GPUDevice, owned: { destroy(): void }[], bytes: number): PassRecorder {
  const vectors = Math.ceil(bytes / 16);
  const buffers = [0, 1].map(() => device.createBuffer({ size: 16 * vectors, usage: USAGE.storage }));
  owned.push(...buffers);
  const module = device.createShaderModule({ code: COPY_SHADER });
  const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module, entryPoint: 'main' } });
  const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
  const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
  const rows = Math.ceil(vectors / COPY_THREADS / device.limits.maxComputeWorkgroupsPerDimension);
  return (pass) => {
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(Math.ceil(vectors / COPY_THREADS / rows), rows);
  };
}

/** Submits and waits for each repetition, as a plan's `run` does. */
function awaitedTimer(device: GPUDevice, record: PassRecorder): Timer {
  return timeLoop(async (repetitions) => {
    for (let i = 0; i < repetitions; i++) {
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      record(pass);
      pass.end();
      device.queue.submit([encoder.finish()]);
      await device.queue.onSubmittedWorkDone();
    }
  });
}

/** Times one pass that holds all the repetitions, by the device's own clock. */
function timestampTimer(device: GPUDevice, owned: { destroy(): void }[], record: PassRecorder): Timer {
  const querySet = device.createQuerySet({ type: 'timestamp', count: 2 });
  const resolved = device.createBuffer({ size: 16, usage: USAGE.queryResolve | USAGE.copySource });
  const readable = device.createBuffer({ size: 16, usage: USAGE.mapRead | USAGE.copyTarget });
  owned.push(querySet, resolved, readable);
  return async (repetitions) => {
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass({
      timestampWrites: { querySet, beginningOfPassWriteIndex: 0, endOfPassWriteIndex: 1 },
    });
    for (let i = 0; i < repetitions; i++) record(pass);
    pass.end();
    encoder.resolveQuerySet(querySet, 0, 2, resolved, 0);
    encoder.copyBufferToBuffer(resolved, 0, readable, 0, 16);
    device.queue.submit([encoder.finish()]);
    await readable.mapAsync(USAGE.mapRead);
    const [start, end] = new BigUint64Array(readable.getMappedRange());
    readable.unmap();
    // A coarse clock may read zero for a short pass, and the warm-up then raises the repetitions. This stops it from
    // doing so for ever if the clock never advances.
    if (end <= start && repetitions > 4096) throw new Error("the device's timestamps do not advance");
    return Math.max(0, Number(end - start)) / 1e9;
  };
}

import { hasLanguageFeature, requestAdapter } from '#adapter';
import { type Limits, type MatrixShape, MOST_THREADS } from './limits.js';

export const SUBGROUP_MATRICES = 'chromium-experimental-subgroup-matrix' as GPUFeatureName;

const IDENTITY = ['vendor', 'architecture', 'device', 'description'] as const;

/** What the schedule may assume of a device. `adapter` is the one that made it, if the backend knows which. */
export async function limitsOf(device: GPUDevice, adapter?: GPUAdapter): Promise<Limits> {
  const { limits, features, adapterInfo } = device;
  const { subgroupMinSize: least, subgroupMaxSize: most } = adapterInfo ?? {};
  return {
    threads: Math.min(limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX, MOST_THREADS),
    sharedWords: limits.maxComputeWorkgroupStorageSize / 4,
    subgroups: features.has('subgroups') && least && most ? { least, most } : undefined,
    hasSubgroupIds: hasLanguageFeature('subgroup_id'),
    hasHalves: features.has('shader-f16'),
    matrixShapes: features.has(SUBGROUP_MATRICES) ? await matrixShapesOf(device, adapter) : undefined,
    matrixDefect: matrixDefectOf(adapterInfo),
  };
}

/** Whether this is Mesa's software driver, under OpenGL or, as lavapipe, under Vulkan. */
export function isLlvmpipe(info?: GPUAdapterInfo): boolean {
  return /llvmpipe|^mesa software/i.test(IDENTITY.map((key) => info?.[key]).join(' '));
}

/** Mesa 26's lavapipe offers subgroup matrices at any vector width, and a probe could not survive the crash. */
function matrixDefectOf(info?: GPUAdapterInfo): string | undefined {
  if (!isLlvmpipe(info) || info?.subgroupMaxSize === 8) return undefined;
  return 'lavapipe crashes the process on them unless its subgroups have 8 lanes';
}

/**
 * Dawn lists the shapes on the adapter, and leaves the device's list empty. A caller's device does not lead back to its
 * adapter, so the backend's own adapter stands in if it is the same GPU.
 */
async function matrixShapesOf({ adapterInfo }: GPUDevice, adapter?: GPUAdapter): Promise<MatrixShape[]> {
  const listed = shapesIn(adapterInfo);
  if (listed.length > 0) return listed;
  const info = (adapter ?? (await requestAdapter().catch(() => undefined)))?.info;
  return info && IDENTITY.every((key) => info[key] === adapterInfo?.[key]) ? shapesIn(info) : [];
}

function shapesIn(info?: GPUAdapterInfo): MatrixShape[] {
  return [...((info as { subgroupMatrixConfigs?: Iterable<MatrixShape> } | undefined)?.subgroupMatrixConfigs ?? [])];
}

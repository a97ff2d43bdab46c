import type { Arithmetic, Costs } from '@omnifft/core/backend';

interface Host {
  readonly navigator?: { readonly gpu?: unknown };
  readonly process?: {
    readonly platform?: string;
    getBuiltinModule?(name: string): { existsSync(path: string): boolean };
  };
}

/** Of Mesa, NVIDIA's driver, WSL and Mali. */
const DEVICE_FILES = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg', '/dev/mali0'];

let lacksHardware: boolean | undefined;

/**
 * Assumed for a modest GPU, and not measured. `dispatch` is a round trip through the queue, and `transfer` is limited
 * by the copies on the host more than by the bus.
 */
export function costsBeforeOpening({ kind }: Arithmetic): Costs {
  lacksHardware ??= hasNoDeviceFile();
  const flops = kind === 'f32x2' ? 1e11 : 1e12;
  return {
    startup: 0.3,
    compile: 0.05,
    dispatch: 1e-3,
    flops,
    bandwidth: 100e9,
    transfer: 3e9,
    emulated: lacksHardware,
  };
}

/** On Linux, as in most containers, this tells that any driver is software, with no need to load Dawn. */
function hasNoDeviceFile(): boolean {
  const { navigator, process } = globalThis as Host;
  if (navigator?.gpu || process?.platform !== 'linux') return false;
  try {
    const files = process.getBuiltinModule?.('node:fs');
    return files !== undefined && !DEVICE_FILES.some((file) => files.existsSync(file));
  } catch {
    return false;
  }
}

import type { Arithmetic, Costs } from '@omnifft/core/backend';

interface Host {
  readonly navigator?: { readonly gpu?: unknown };
  readonly process?: {
    readonly platform?: string;
    getBuiltinModule?(name: string): { existsSync(path: string): boolean };
  };
}

/** The files through which Linux exposes a GPU: those of Mesa, NVIDIA's driver, WSL and Mali. */
const DEVICE_FILES = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg', '/dev/mali0'];

let lacksHardware: boolean | undefined;

/**
 * The costs that 'auto' weighs before any device is open. They are assumed for a modest GPU, and not measured.
 * `dispatch` is a round trip through the queue, and `transfer` is limited by the copies on the host more than by the
 * bus.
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

/**
 * A Linux system with no GPU device file, as most containers are, can have only a software driver. Looking for the
 * files tells that without the cost of loading Dawn.
 */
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

import type { BackendRecord } from '../format.js';
import { devicesOf, type PlatformEntry } from './platforms.js';

type Outputs = BackendRecord['outputs'];

/** Devices whose outputs are the same bit for bit. */
export interface OutputClass {
  readonly outputs: Outputs;
  readonly devices: ReturnType<typeof devicesOf>;
}

export const F32_EPSILON = 2 ** -23;

export function outputClasses(entries: readonly PlatformEntry[]): OutputClass[] {
  const classes = new Map<string, OutputClass>();
  for (const device of devicesOf(entries)) {
    const { outputs } = device.backend;
    const key = JSON.stringify(outputs.map(({ probe, base64 }) => [probe, base64]));
    if (!classes.has(key)) classes.set(key, { outputs, devices: [] });
    classes.get(key)?.devices.push(device);
  }
  return [...classes.values()];
}

function decode(base64: string): Float32Array {
  return new Float32Array(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)).buffer);
}

/**
 * The largest relative L2 distance between two devices' outputs, over the probes that both ran. It is NaN if they share
 * no probe, or if a value is not finite.
 */
export function distanceBetween(first: Outputs, second: Outputs): number {
  const distances = first.flatMap(({ probe, base64 }) => {
    const other = second.find((output) => output.probe === probe);
    if (!other) return [];
    const [a, b] = [decode(base64), decode(other.base64)];
    if (a.length !== b.length) return [Number.NaN];
    const total = (term: (at: number) => number): number => a.reduce((sum, _, at) => sum + term(at), 0);
    return [Math.sqrt(total((at) => (a[at] - b[at]) ** 2) / total((at) => (a[at] ** 2 + b[at] ** 2) / 2))];
  });
  return distances.length > 0 ? Math.max(...distances) : Number.NaN;
}

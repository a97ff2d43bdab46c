import { seededRandom } from '@omnifft/bench';
import { type Backend, createPlan } from '@omnifft/core';
import type { BackendRecord } from '../format.js';

/** Files are compared by these names, so a probe's input must never change. */
const PROBES = [
  { probe: 'fft 256', spec: { kind: 'fft', shape: [256], precision: 'f32' }, scalars: 512 },
  { probe: 'rfft 6x20', spec: { kind: 'rfft', shape: [6, 20], precision: 'f32' }, scalars: 120 },
] as const;

/** What the backend makes of inputs that are the same on every device. */
export async function probeOutputs(backend: Backend): Promise<BackendRecord['outputs']> {
  const outputs: BackendRecord['outputs'] = [];
  for (const { probe, spec, scalars } of PROBES) {
    const random = seededRandom(0x2545f491);
    const plan = await createPlan(backend, spec);
    try {
      const spectrum = await plan.run(Float32Array.from({ length: scalars }, () => 2 * random() - 1));
      outputs.push({ probe, base64: btoa(String.fromCharCode(...new Uint8Array(Float32Array.from(spectrum).buffer))) });
    } finally {
      plan.dispose();
    }
  }
  return outputs;
}

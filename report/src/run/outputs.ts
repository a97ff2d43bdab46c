import { seededRandom } from '@omnifft/bench';
import { type Backend, createPlan } from '@omnifft/core';
import type { BackendRecord } from '../format.js';

/**
 * The fixed transforms that every device runs. Outputs in different result files are compared by the probe's name, so a
 * probe's input must never change.
 */
const PROBES = [
  { probe: 'fft 256', spec: { kind: 'fft', shape: [256], precision: 'f32' }, scalars: 512 },
  { probe: 'rfft 6x20', spec: { kind: 'rfft', shape: [6, 20], precision: 'f32' }, scalars: 120 },
] as const;

/** The backend's output for each probe, from an input that is the same on every device. */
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

import { failureOf } from '../check/verdict.js';
import type { Workload } from '../workload.js';
import { runInNewProcess } from './new-process.js';
import type { StallRecord } from './records.js';

const MINUTE = 60;
const HOUR = 3600;

/** The long calls of the `stalls` suite. The quick ones are a thousandth of the size. */
export function stallWorkloads(quick: boolean): Workload[] {
  const scale = quick ? 1000 : 1;
  const audio = (kind: 'stft' | 'convolve', samples: number, span: number): Workload => ({
    kind,
    precision: 'f32',
    shape: [samples / scale],
    batch: 1,
    span,
  });
  return [
    audio('stft', 10 * MINUTE * 44_100, 2048),
    audio('stft', HOUR * 16_000, 2048),
    { kind: 'rfft', precision: 'f64', shape: [quick ? 2999 : 2_999_999], batch: 1 },
    audio('convolve', 10 * MINUTE * 48_000, (2 * 48_000) / scale),
  ];
}

export async function measureStall(workload: Workload, sharedArrayBuffer: boolean): Promise<StallRecord> {
  const request = { workload, sharedArrayBuffer };
  const outcome = await runInNewProcess<StallRecord['measurement']>('stall-process.js', request).catch(failureOf);
  return { ...request, measurement: { ...outcome, contestant: 'omnifft', ours: true } };
}

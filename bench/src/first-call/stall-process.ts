// The child process for one row of the `stalls` suite. It makes one asynchronous call, and prints its figures as JSON.
import { noiseFor } from '../check/input.js';
import { checkResult, failureOf, referenceFor } from '../check/verdict.js';
import { tapsOf } from '../family/tasks.js';
import { peakBytes } from '../node/peak-memory.js';
import { watchEventLoop } from './event-loop.js';
import type { StallRecord } from './records.js';

const { workload, sharedArrayBuffer }: Omit<StallRecord, 'measurement'> = JSON.parse(process.argv[2]);
if (!sharedArrayBuffer) Reflect.deleteProperty(globalThis, 'SharedArrayBuffer');

let workers = 0;
let progressReports = 0;
process.on('worker', () => workers++);
const onProgress = (): void => {
  progressReports++;
};

const { convolve, rfft, stft } = await import('omnifft');
const [input, taps] = [noiseFor(workload), tapsOf(workload)];
try {
  const [{ data }, times] = await watchEventLoop(() => {
    if (workload.kind === 'stft') return stft(input, { nFft: workload.span, onProgress });
    return workload.kind === 'convolve' ? convolve(input, taps, { onProgress }) : rfft(input, { onProgress });
  });
  // The peak is read before the reference is made, since that holds copies of the input.
  const figures = { ...times, peakBytes: peakBytes(), progressReports, workers };
  const error = checkResult(referenceFor(workload), data, 'in its first call');
  console.log(JSON.stringify({ status: 'ok', error, ...figures }));
} catch (error) {
  console.log(JSON.stringify(failureOf(error)));
}

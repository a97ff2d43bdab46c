// The child process for one trial of the `streams` suite. It sleeps between blocks, as an audio thread does. A thread
// that never slept would lose its core for milliseconds whenever the engine woke a compiler thread beside it.
import { BLOCK, SAMPLE_RATE } from '../streams/cases.js';
import { Trial, type TrialRequest } from '../streams/trial.js';

const request: TrialRequest = JSON.parse(process.argv[2]);
const seconds = new Float64Array(request.blocks).fill(Number.NaN);
const neverNotified = new Int32Array(new SharedArrayBuffer(4));
// Node loads its clock on first use, which must not count towards the first block.
performance.now();
const trial = new Trial(request);
for (let block = 0; block < request.blocks; block++) {
  Atomics.wait(neverNotified, 0, 0, (1000 * BLOCK) / SAMPLE_RATE);
  const began = performance.now();
  const count = trial.stream.process(block);
  seconds[block] = (performance.now() - began) / 1000;
  trial.keep(count);
}
console.log(JSON.stringify({ ...trial.finish(), seconds: [...seconds] }));

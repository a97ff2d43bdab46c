// The child process for one trial of the `streams` suite. Its blocks follow each other with no pause.
import { Trial, type TrialRequest } from '../streams/trial.js';

const request: TrialRequest = JSON.parse(process.argv[2]);
const seconds = new Float64Array(request.blocks).fill(Number.NaN);
// Node loads its clock on first use, which must not count towards the first block.
performance.now();
const trial = new Trial(request);
for (let block = 0; block < request.blocks; block++) {
  const began = performance.now();
  const count = trial.stream.process(block);
  seconds[block] = (performance.now() - began) / 1000;
  trial.keep(count);
}
console.log(JSON.stringify({ ...trial.finish(), seconds: [...seconds] }));

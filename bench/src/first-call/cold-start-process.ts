// The child process for one sample of the `cold-start` suite. Before its clock starts it loads only a few small modules
// of the bench, and none of Node's, since a library that needs one of those must pay for loading it.
import { noiseFor } from '../check/input.js';
import type { Workload } from '../workload.js';

const { library, workload }: { library: string; workload: Workload } = JSON.parse(process.argv[2]);
const input = noiseFor(workload);

const began = performance.now();
const exported = await import(library);
const imported = performance.now();
let spectrum: number[] | Float64Array;
if (library === 'fft.js') {
  const transform = new exported.default(input.length);
  spectrum = transform.createComplexArray();
  transform.realTransform(spectrum, input);
} else {
  spectrum = (await exported.rfft(input)).data;
}
const ended = performance.now();

// fft.js leaves room for the mirrored half of the spectrum, and does not fill it.
const bins = library === 'fft.js' ? spectrum.slice(0, input.length + 2) : spectrum;
console.log(
  JSON.stringify({
    importSeconds: (imported - began) / 1000,
    totalSeconds: (ended - began) / 1000,
    // As text, since JSON would turn a NaN into null.
    spectrum: Array.from(bins, String),
  }),
);

// Finds the tones in a signal on each backend, and checks the spectrum against the one that theory gives.
import { listBackends, plan } from 'omnifft';

const RATE = 48_000;
const LENGTH = 4800;
const TONES = [
  { hertz: 440, amplitude: 1 },
  { hertz: 1250, amplitude: 0.5 },
  { hertz: 9000, amplitude: 0.25 },
];

const signal = Float32Array.from({ length: LENGTH }, (_, sample) =>
  TONES.reduce((total, { hertz, amplitude }) => total + amplitude * Math.cos((2 * Math.PI * hertz * sample) / RATE), 0),
);
const exact = new Float64Array(LENGTH + 2);
for (const { hertz, amplitude } of TONES) exact[(2 * hertz * LENGTH) / RATE] = (amplitude * LENGTH) / 2;

function peaksOf(spectrum) {
  const bins = Array.from({ length: spectrum.length / 2 }, (_, bin) => ({
    hertz: (bin * RATE) / LENGTH,
    amplitude: (2 * Math.hypot(spectrum[2 * bin], spectrum[2 * bin + 1])) / LENGTH,
  }));
  return bins.filter(({ amplitude }) => amplitude > 0.01);
}

/** The best of several batches, since the first ones run before the engine has optimised anything. */
async function microsecondsFor(transform) {
  const { input, output } = transform.buffers();
  await input.write(signal);
  let best = Infinity;
  for (const deadline = performance.now() + 300; performance.now() < deadline; ) {
    const start = performance.now();
    for (let run = 0; run < 20; run++) await transform.run(input, output);
    best = Math.min(best, (1000 * (performance.now() - start)) / 20);
  }
  return best;
}

const list = (tones) => tones.map(({ hertz, amplitude }) => `${hertz} Hz (${amplitude.toFixed(2)})`).join(', ');
const problem = { kind: 'rfft', shape: [LENGTH], precision: 'f32' };

console.log(`\nrfft of ${LENGTH} samples at ${RATE} Hz, holding ${list(TONES)}\n`);
for (const { name, available, device, reason } of await listBackends()) {
  console.log(`${name}: ${available ? device : `unavailable: ${reason}`}`);
  if (!available) continue;
  const transform = await plan(problem, { backend: name });
  const spectrum = await transform.run(signal);
  const error = Math.hypot(...exact.map((value, at) => spectrum[at] - value)) / Math.hypot(...exact);
  console.log(`  peaks  ${list(peaksOf(spectrum))}`);
  console.log(`  error  ${error.toExponential(1)} (relative L2)`);
  console.log(`  time   ${(await microsecondsFor(transform)).toFixed(1)} µs`);
  transform.dispose();
}

const automatic = await plan(problem);
console.log(`\nauto picks ${automatic.backend}`);
automatic.dispose();

// Prints the heap bytes that each kind of run allocates. The young generation is too large to be collected meanwhile.
import { getHeapSpaceStatistics } from 'node:v8';
import { createChannelizer, createConvolver, createIstft, createStft, planSync } from 'omnifft/sync';

const RUNS = 20_000;
const planOf = (spec) => planSync(spec, { backend: process.argv[2] });
const floats = (length) => new Float32Array(length);

function bytesPerRun(plan, input, output) {
  const usedAfter = (runs) => {
    for (let run = 0; run < runs; run++) plan.runSync(input, output);
    return getHeapSpaceStatistics().find((space) => space.space_name === 'new_space').space_used_size;
  };
  // Warming up and compiling allocate in some rounds; a run that allocated would show in all of them.
  const rounds = Array.from({ length: 8 }, () => {
    globalThis.gc();
    const before = usedAfter(1);
    return Math.abs(usedAfter(RUNS) - before) / RUNS;
  });
  return Math.min(...rounds);
}

const complex = planOf({ kind: 'fft', shape: [64] });
const { input, output } = complex.buffers();
const convolver = createConvolver(floats(600).fill(0.01), { blockSize: 8, backend: process.argv[2] });
const framing = { nFft: 32, hop: 8, padMode: 'reflect', backend: process.argv[2] };
const [analysis, synthesis] = [createStft(framing), createIstft(framing)];
const spectra = floats(analysis.outputLength(40));
const channelizer = createChannelizer({ channels: 4, taps: [1, 2, 3, 4], backend: process.argv[2] });
const parts = () => ({ re: floats(64), im: floats(64) });
console.log(
  JSON.stringify({
    host: bytesPerRun(complex, floats(128), floats(128)),
    resident: bytesPerRun(complex, input, output),
    inPlace: bytesPerRun(complex, input, input),
    real: bytesPerRun(
      planOf({ kind: 'rfft', shape: [128], precision: 'f64' }),
      new Float64Array(128).fill(0.3),
      new Float64Array(130),
    ),
    prime: bytesPerRun(planOf({ kind: 'ifft', shape: [47] }), floats(94).fill(0.3), floats(94)),
    volume: bytesPerRun(planOf({ kind: 'fft', shape: [3, 20, 2] }), floats(240).fill(0.3), floats(240)),
    split: bytesPerRun(planOf({ kind: 'fft', shape: [64], layout: 'split' }), parts(), parts()),
    strided: bytesPerRun(
      planOf({ kind: 'fft', shape: [16], inputStrides: [2], outputStrides: [3] }),
      floats(99).fill(0.3),
      floats(99),
    ),
    convolver: bytesPerRun(
      { runSync: (block, result) => convolver.process(block, result) },
      floats(8).fill(0.3),
      floats(8),
    ),
    frames: bytesPerRun(
      {
        runSync(block, result) {
          synthesis.process(spectra, result, analysis.process(block, spectra));
          synthesis.process(spectra, result, analysis.flush(spectra));
          synthesis.flush(result, block.length);
        },
      },
      floats(27).fill(0.3),
      floats(synthesis.outputLength(4)),
    ),
    channelizer: bytesPerRun(
      { runSync: (block, result) => channelizer.process(block, result) },
      { data: floats(6).fill(0.3), shape: [3], dtype: 'complex64' },
      floats(channelizer.outputLength(3)),
    ),
    withoutOutput: bytesPerRun(complex, floats(128), undefined),
  }),
);

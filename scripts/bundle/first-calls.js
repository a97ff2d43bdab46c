// The commonest first calls of a process. Node can make them without loading any deferred code.
import { addAllKernels } from '@omnifft/js/internal';

// Many functions name their kernels to `js` like this, which must not load them while another backend does the work.
addAllKernels();

for (const entry of ['omnifft/sync', 'omnifft']) {
  const { fft, ifft, rfft, irfft } = await import(entry);
  for (const Samples of [Float64Array, Float32Array]) {
    for (const length of [256, 1000, 2048, 4096]) {
      const signal = new Samples(length).fill(1);
      await ifft(await fft(signal));
      await irfft(await rfft(signal));
    }
  }
}

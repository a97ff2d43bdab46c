import type { Pffft } from '@echogarden/pffft-wasm/simd';
import { packageVersion } from '#packages';
import { type ContestantLoader, type PreparedTransform, timeLoop, Unsupported } from '../contestant.js';
import { type FourierKind, inputLength, outputLength, type Workload } from '../workload.js';

const FORWARD = 0;
const TRANSFORM = { rfft: 0, fft: 1 };
/** A length must be a multiple of this. On any other, pffft aborts instead of returning an error. */
const LENGTH_UNIT = { rfft: 32, fft: 16 };
const PAGE_BYTES = 4096;
/** Offsets each buffer from the last, since buffers at the same offset in a page compete for the same cache sets. */
const STAGGER_BYTES = 320;

export const pffft: ContestantLoader = {
  name: 'pffft',
  ours: false,
  remedy: 'npm install',
  async load() {
    const library = await (await import('@echogarden/pffft-wasm/simd')).default();
    return {
      version: packageVersion('@echogarden/pffft-wasm'),
      description: `pffft-wasm, ${library._pffft_simd_size()} SIMD lanes, ordered output`,
      plan: (workload) => plan(library, workload),
    };
  },
};

function plan(library: Pffft, workload: Workload): PreparedTransform {
  const { precision, shape, batch } = workload;
  const kind = workload.kind as FourierKind;
  if (precision !== 'f32') throw new Unsupported('f32 only');
  if (shape.length > 1) throw new Unsupported('one dimension only');
  const setup = shape[0] % LENGTH_UNIT[kind] === 0 ? library._pffft_new_setup(shape[0], TRANSFORM[kind]) : 0;
  if (setup === 0) throw new Unsupported(`only multiples of ${LENGTH_UNIT[kind]} with factors 2, 3 and 5`);

  const scalars = inputLength(workload);
  const bytes = scalars * Float32Array.BYTES_PER_ELEMENT;
  const rowBytes = bytes / batch;
  const spacing = Math.ceil(bytes / PAGE_BYTES) * PAGE_BYTES + STAGGER_BYTES;
  const blockBytes = 2 * spacing + rowBytes;
  const input = blockBytes < 2 ** 31 ? library._pffft_aligned_malloc(blockBytes) : 0;
  if (input === 0) {
    library._pffft_destroy_setup(setup);
    throw new Unsupported('too large for its heap');
  }
  const output = input + spacing;
  const work = output + spacing;
  const view = (address: number): Float32Array => new Float32Array(library.HEAPF32.buffer, address, scalars);

  return {
    write: (samples) => view(input).set(samples),
    time: timeLoop((repetitions) => {
      // After its first call this property is the bare WASM export, which V8 calls with no wrapper in between.
      const transform = library._pffft_transform_ordered;
      for (let i = 0; i < repetitions; i++) {
        for (let row = 0; row < bytes; row += rowBytes) transform(setup, input + row, output + row, work, FORWARD);
      }
    }),
    read: () => (kind === 'fft' ? view(output).slice() : unpackReal(view(output), workload)),
    dispose() {
      library._pffft_aligned_free(input);
      library._pffft_destroy_setup(setup);
    },
  };
}

/** pffft keeps the Nyquist bin where the imaginary part of bin zero would be. */
function unpackReal(packed: Float32Array, workload: Workload): Float32Array {
  const [length] = workload.shape;
  const spectrum = new Float32Array(outputLength(workload));
  for (let row = 0; row < workload.batch; row++) {
    const start = row * (length + 2);
    spectrum.set(packed.subarray(row * length, (row + 1) * length), start);
    spectrum[start + length] = spectrum[start + 1];
    spectrum[start + 1] = 0;
  }
  return spectrum;
}

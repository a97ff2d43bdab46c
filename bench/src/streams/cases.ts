// The streams of the `streams` suite. This file runs in Node and in an AudioWorklet.
import {
  channelize,
  complex,
  convolve,
  createChannelizer,
  createConvolver,
  createIstft,
  createStft,
  istft,
  type NDArray,
  stft,
} from 'omnifft/sync';
import { INPUT_SEED } from '../check/input.js';
import { seededRandom } from '../random.js';

export const BLOCK = 128;
export const SAMPLE_RATE = 48_000;

/** A stream with its input. Everything that a block needs is made beforehand, so that a block allocates nothing. */
export interface FedStream {
  readonly output: Float32Array;
  /** Processes the block of this number, and returns how many scalars it wrote to `output`. */
  process(block: number): number;
  /** What the function gives for the whole input in f64. The stream's results are the start of it. */
  whole(): NDArray;
}

const random = seededRandom(INPUT_SEED);
const noise = (length: number): Float32Array => new Float32Array(length).map(() => 2 * random() - 1);
const EXACT = { precision: 'f64' } as const;
const FRAMING = { nFft: 2048, hop: 512 };
const FRAME_SCALARS = FRAMING.nFft + 2;
const CHANNELS = 16;

function cutNoise(count: number, length: number): [whole: Float32Array, parts: Float32Array[]] {
  const whole = noise(count * length);
  return [whole, Array.from({ length: count }, (_, at) => whole.subarray(at * length, (at + 1) * length))];
}

export const STREAM_CASES: Record<string, (backend: string, blocks: number) => FedStream> = {
  'convolver, 8 s'(backend, blocks) {
    const [signal, parts] = cutNoise(blocks, BLOCK);
    const kernel = noise(8 * SAMPLE_RATE);
    const output = new Float32Array(BLOCK);
    const stream = createConvolver(kernel, { backend });
    return {
      output,
      process: (block) => stream.process(parts[block], output).length,
      whole: () => convolve(signal, kernel, EXACT),
    };
  },
  'channelizer, 16'(backend, blocks) {
    const [signal, parts] = cutNoise(blocks, BLOCK);
    const output = new Float32Array(2 * BLOCK);
    const stream = createChannelizer({ channels: CHANNELS, backend });
    return {
      output,
      process: (block) => 2 * CHANNELS * stream.process(parts[block], output),
      whole: () => channelize(signal, { channels: CHANNELS, ...EXACT }),
    };
  },
  'stft, 2048'(backend, blocks) {
    const [signal, parts] = cutNoise(blocks, BLOCK);
    const output = new Float32Array(FRAME_SCALARS);
    const framing = { ...FRAMING, padMode: 'reflect' } as const;
    const stream = createStft({ ...framing, backend });
    return {
      output,
      process: (block) => FRAME_SCALARS * stream.process(parts[block], output),
      whole: () => stft(signal, { ...framing, ...EXACT }),
    };
  },
  'istft, 2048'(backend, blocks) {
    const blocksInAHop = FRAMING.hop / BLOCK;
    const [spectra, frames] = cutNoise(Math.ceil(blocks / blocksInAHop), FRAME_SCALARS);
    const output = new Float32Array(FRAMING.hop);
    const stream = createIstft({ ...FRAMING, backend });
    return {
      output,
      process: (block) =>
        stream.process(frames[Math.floor(block / blocksInAHop)], output, block % blocksInAHop ? 0 : 1),
      whole: () => istft(complex(spectra, [frames.length, FRAME_SCALARS / 2]), { ...FRAMING, ...EXACT }),
    };
  },
};

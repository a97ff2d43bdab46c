import type { FFTCore, FFTOpts } from '@noble/curves/abstract/fft.js';
import { packageVersion } from '#packages';
import { type ContestantLoader, type PreparedTransform, timeLoop, Unsupported } from '../contestant.js';
import type { Workload } from '../workload.js';
import { MODULUS, rootsOf } from './field.js';

const addModulusIfNegative = (value: number): number => value + ((value >> 31) & MODULUS);

/**
 * noble takes its field arithmetic from the caller. To be fair to its speed, these operations return 32-bit integers
 * and use no BigInt, `%` or branch.
 */
const FIELD: FFTOpts<number, number> = {
  add: (a, b) => addModulusIfNegative((a + b - MODULUS) | 0),
  sub: (a, b) => addModulusIfNegative((a - b) | 0),
  mul: (a, b) => addModulusIfNegative((Math.imul(a, b) - Math.imul((a * b * (1 / MODULUS) + 0.5) | 0, MODULUS)) | 0),
  inv() {
    throw new Error('a forward transform needs no inverse');
  },
};

export const noble: ContestantLoader = {
  name: 'noble',
  ours: false,
  remedy: 'npm install',
  async load() {
    const { FFTCore: core } = await import('@noble/curves/abstract/fft.js');
    return {
      version: packageVersion('@noble/curves'),
      description: 'FFTCore of @noble/curves on Int32Arrays, by the faster of its two decimations',
      kinds: ['ntt'],
      variants: () => ['time', 'frequency'],
      plan: (workload, decimation) => plan(core, workload, decimation === 'time'),
    };
  },
};

function plan(core: typeof FFTCore, { kind, shape, batch }: Workload, dit: boolean): PreparedTransform {
  const [length] = shape;
  if (kind !== 'ntt') throw new Unsupported('ntt only');
  if (shape.length > 1 || (length & (length - 1)) !== 0) throw new Unsupported('powers of two only');
  const transform = core(FIELD, { N: length, roots: rootsOf(length), dit });
  const [input, output] = [new Int32Array(batch * length), new Int32Array(batch * length)];
  const rows = Array.from({ length: batch }, (_, row) => output.subarray(row * length, (row + 1) * length));
  return {
    write: (samples) => input.set(samples),
    time: timeLoop((repetitions) => {
      for (let i = 0; i < repetitions; i++) {
        // noble transforms only in place, so the input is copied first.
        output.set(input);
        for (const row of rows) transform(row);
      }
    }),
    read: () => output,
  };
}

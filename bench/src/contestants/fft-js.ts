import type FFT from 'fft.js';
import { copiesOfFftJs, packageVersion } from '#packages';
import { type ContestantLoader, type PreparedTransform, timeLoop, Unsupported } from '../contestant.js';
import { inputLength, outputLength, type Samples, type Workload } from '../workload.js';

type Row = number[] | Samples;

/** The array types that fft.js is timed on. Which is fastest changes with the size and the engine. */
const ROW_MAKERS: Readonly<Record<string, (length: number) => Row>> = {
  // A fraction makes V8 store the elements as unboxed doubles from the start.
  Array: (length) => new Array<number>(length).fill(0.5),
  Float64Array: (length) => new Float64Array(length),
  Float32Array: (length) => new Float32Array(length),
};
const ARRAY_TYPES = Object.keys(ROW_MAKERS);

export const fftJs: ContestantLoader = {
  name: 'fft.js',
  ours: false,
  remedy: 'npm install',
  async load() {
    // Code that has seen several array types runs slower on all of them, so each type gets its own copy of the module.
    const copies = await copiesOfFftJs();
    return {
      version: packageVersion('fft.js'),
      description: 'planned, on the fastest of its array types for each workload',
      variants: ({ precision }) => ARRAY_TYPES.filter((type) => precision === 'f32' || type !== 'Float32Array'),
      plan(workload, type = 'Array') {
        const copy = copies[ARRAY_TYPES.indexOf(type)];
        if (!copy) throw new Unsupported(`no array type ${type}`);
        return plan(copy, ROW_MAKERS[type], workload);
      },
    };
  },
};

function plan(Transform: typeof FFT, makeRow: (length: number) => Row, workload: Workload): PreparedTransform {
  const { kind, shape, batch } = workload;
  const [length] = shape;
  if (shape.length > 1) throw new Unsupported('one dimension only');
  if (length < 2 || (length & (length - 1)) !== 0) throw new Unsupported('powers of two only');

  const transform = new Transform(length);
  const inputRow = inputLength(workload) / batch;
  const outputRow = outputLength(workload) / batch;
  const inputs = Array.from({ length: batch }, () => makeRow(inputRow));
  const outputs = Array.from({ length: batch }, () => makeRow(2 * length));

  const complexLoop = (repetitions: number): void => {
    for (let i = 0; i < repetitions; i++) {
      for (let row = 0; row < batch; row++) transform.transform(outputs[row], inputs[row]);
    }
  };
  const realLoop = (repetitions: number): void => {
    for (let i = 0; i < repetitions; i++) {
      for (let row = 0; row < batch; row++) transform.realTransform(outputs[row], inputs[row]);
    }
  };
  return {
    write(samples) {
      for (let i = 0; i < samples.length; i++) inputs[Math.floor(i / inputRow)][i % inputRow] = samples[i];
    },
    time: timeLoop(kind === 'fft' ? complexLoop : realLoop),
    read() {
      const spectrum = new Float64Array(outputLength(workload));
      for (let row = 0; row < batch; row++) spectrum.set(outputs[row].slice(0, outputRow), row * outputRow);
      return spectrum;
    },
  };
}

import { timeLoop } from '../dist/index.js';

/** The shortest timing method that the harness accepts. */
export const BRIEF_METHOD = { rounds: 1, sampleSeconds: 1e-6, warmUpSeconds: 0 };

export function workloadOf(kind, precision, shape, batch = 1) {
  return { kind, precision, shape, batch };
}

const sizeOf = (shape) => shape.reduce((a, b) => a * b, 1);

function indexOf(flat, shape) {
  return shape.map((length, axis) => Math.floor(flat / sizeOf(shape.slice(axis + 1))) % length);
}

/** The whole DFT from its definition, sharing nothing with the bench's check. */
export function naiveSpectrum({ kind, shape, batch }, input) {
  const binShape = kind === 'fft' ? shape : [...shape.slice(0, -1), (shape.at(-1) >> 1) + 1];
  const spectrum = [];
  for (let row = 0; row < batch; row++) {
    for (let k = 0; k < sizeOf(binShape); k++) {
      const bin = indexOf(k, binShape);
      let re = 0;
      let im = 0;
      for (let j = 0; j < sizeOf(shape); j++) {
        const turns = indexOf(j, shape).reduce(
          (sum, at, axis) => sum + ((at * bin[axis]) % shape[axis]) / shape[axis],
          0,
        );
        const [cos, sin] = [Math.cos(2 * Math.PI * turns), -Math.sin(2 * Math.PI * turns)];
        const at = row * sizeOf(shape) + j;
        const [a, b] = kind === 'fft' ? [input[2 * at], input[2 * at + 1]] : [input[at], 0];
        re += a * cos - b * sin;
        im += a * sin + b * cos;
      }
      spectrum.push(re, im);
    }
  }
  return Float64Array.from(spectrum);
}

/** A contestant that computes the right spectrum, and then passes it through `corrupt(spectrum, runsSoFar)`. */
export function naiveContestant(corrupt = (spectrum, _runs) => spectrum) {
  const contestant = {
    version: '1',
    description: 'naive',
    runs: 0,
    disposed: 0,
    plan(workload) {
      let input: Float64Array;
      let spectrum: Float64Array;
      return {
        write(samples) {
          input = samples;
        },
        time: timeLoop((repetitions) => {
          for (let i = 0; i < repetitions; i++) spectrum = corrupt(naiveSpectrum(workload, input), contestant.runs++);
        }),
        read: () => spectrum,
        dispose() {
          contestant.disposed++;
        },
      };
    },
  };
  return contestant;
}

export const conjugate = (spectrum) => spectrum.map((value, i) => (i % 2 ? -value : value));

// Takes the Laplacian of a periodic field that is spread over the ranks, and checks it against calculus.
// Run it with: mpirun -np 4 node examples/cluster.js
import { init } from '@omnifft/mpi';

const N = 48;
const world = await init();
const spec = { shape: [N, N, N], precision: 'f64', order: 'transposed' };
const forward = await world.plan({ kind: 'rfft', ...spec });
const inverse = await world.plan({ kind: 'irfft', ...spec });

/** Visits each element of this rank's box, with its position in the rank's array and its global index. */
function each({ start, shape, strides }, visit) {
  for (let i = 0; i < shape[0]; i++) {
    for (let j = 0; j < shape[1]; j++) {
      for (let k = 0; k < shape[2]; k++) {
        visit(i * strides[0] + j * strides[1] + k * strides[2], start[0] + i, start[1] + j, start[2] + k);
      }
    }
  }
}

const h = (2 * Math.PI) / N;
const field = new Float64Array(forward.inputLength);
each(forward.inputBox, (at, x, y, z) => {
  field[at] = Math.sin(h * x) * Math.cos(2 * h * y) * Math.sin(3 * h * z);
});

const spectrum = await forward.run(field);
const squared = (bin) => Math.min(bin, N - bin) ** 2;
each(forward.outputBox, (at, x, y, z) => {
  const factor = -(squared(x) + squared(y) + squared(z));
  spectrum[2 * at] *= factor;
  spectrum[2 * at + 1] *= factor;
});
const laplacian = await inverse.run(spectrum);

// For this field, ∇²f = −(1² + 2² + 3²)·f.
const error = field.reduce((most, value, at) => Math.max(most, Math.abs(laplacian[at] + 14 * value)), 0);
const errors = await world.gather(error);
if (world.rank === 0) console.log(`${forward.explain()}\nlargest error: ${Math.max(...errors)}`);
forward.dispose();
inverse.dispose();

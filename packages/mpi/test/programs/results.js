// Compares distributed transforms with one process's, and prints each case's errors. The argument `all` adds cases.
import { init } from '@omnifft/mpi';
import { planSync } from 'omnifft/sync';
import { count, eachIn, errorOf, partOf, randomFrom } from './boxes.js';

const world = await init();
const random = randomFrom(12345 + world.size);
const pick = (choices) => choices[Math.floor(random() * choices.length)];

const GRIDS = Array.from({ length: world.size }, (_, index) => [world.size / (index + 1), index + 1]).filter(([rows]) =>
  Number.isInteger(rows),
);
/**
 * For one, two, and three or more axes: a shape that the ranks divide evenly, a shape that they do not, and shapes that
 * leave some ranks with nothing.
 */
const SHAPES = [
  ['144', '1001', '6', '97'],
  ['12x24', '19x13', '3x2', '1x5'],
  ['12x12x12', '7x11x9', '2x3x2', '5x1x4x3'],
].map((shapes) => shapes.map((shape) => shape.split('x').map(Number)));
/** The defaults; many slices; many slices in several rounds; and runs longer than the limit on a count. */
const LIMITS = [{}, { sliceBytes: 200 }, { sliceBytes: 200, messageLimit: 2000 }, { messageLimit: 40 }];
const EXCHANGES = ['collective', 'ring', 'two-step'];

/**
 * Yields cases for every number of axes, grid, kind and order. With `isFull`, each is combined with every shape,
 * exchange and limit. Otherwise the shapes and exchanges are taken in rotation, and the limits are drawn at random.
 */
function* cases(isFull) {
  let counter = world.size;
  for (const shapes of SHAPES) {
    const rank = shapes[0].length;
    const variants = shapes.flatMap((shape) =>
      EXCHANGES.flatMap((exchange) => LIMITS.map((limits) => [shape, exchange, limits])),
    );
    const next = () => [shapes[++counter % shapes.length], EXCHANGES[counter % EXCHANGES.length], pick(LIMITS)];
    for (const grid of rank < 3 ? [GRIDS[0]] : GRIDS) {
      for (const kind of rank === 1 ? ['fft'] : ['fft', 'rfft']) {
        for (const order of ['natural', 'transposed']) {
          const few = Array.from({ length: rank === 1 ? 3 : 2 }, next);
          for (const [shape, exchange, limits] of isFull ? variants : few) {
            const [precision, norm] = [pick(['f32', 'f64']), pick(['backward', 'ortho', 'forward'])];
            yield [
              { kind, shape, order, precision, norm },
              { grid, exchange, backend: 'js', ...limits },
            ];
          }
        }
      }
    }
  }
  // In the first case each rank uses a different backend, and the cost model makes the choices. In the second, timing
  // chooses the exchange. The third is a long line in many slices.
  const backend = ['native', 'wasm', 'threads', 'js'][world.rank % 4];
  yield [{ kind: 'rfft', shape: [16, 16, 16], precision: 'f64' }, { backend }];
  yield [
    { kind: 'fft', shape: [20, 18, 16], precision: 'f32' },
    { effort: 'measure', timeLimit: 1, backend: 'js', decomposition: 'pencil' },
  ];
  yield [
    { kind: 'fft', shape: [2 ** 15], precision: 'f64' },
    { backend: 'js', sliceBytes: 2 ** 14 },
  ];
}

async function check(spec, options) {
  const { kind, shape, precision, norm } = spec;
  const Type = precision === 'f64' ? Float64Array : Float32Array;
  const Memory = pick([ArrayBuffer, SharedArrayBuffer]);
  const arrayOf = (length) => new Type(new Memory(length * Type.BYTES_PER_ELEMENT));
  const signal = Float64Array.from({ length: count(shape) * (kind === 'fft' ? 2 : 1) }, () =>
    Math.fround(random() - 0.5),
  );
  const single = planSync({ kind, shape, norm, precision: 'f64' }, { backend: 'js' });
  const spectrum = single.runSync(signal);
  single.dispose();

  const forward = await world.plan(spec, options);
  const inverse = await world.plan({ ...spec, kind: `i${kind}` }, options);
  const input = partOf(signal, forward.inputBox, Type);
  const output = await forward.run(input, arrayOf(forward.outputLength).fill(Number.NaN));
  // The inverse runs in place, on the forward plan's boxes.
  const both = arrayOf(Math.max(inverse.inputLength, inverse.outputLength));
  both.set(partOf(spectrum, forward.outputBox));
  await inverse.run(both, both);
  forward.dispose();
  inverse.dispose();

  const original = partOf(signal, forward.inputBox);
  const ranks = await world.gather({ ...forward });
  return {
    spec,
    options,
    forwardError: await errorOf(world, output, partOf(spectrum, forward.outputBox)),
    inverseError: await errorOf(world, both.subarray(0, inverse.outputLength), original),
    inputChange: await errorOf(world, input, original),
    owners: ['inputBox', 'outputBox'].map((side) => ownerCounts(ranks.map((plan) => plan[side]))),
    choices: new Set(ranks.map(({ grid, exchange }) => `${grid} ${exchange}`)).size,
    hasIdleRank: ranks.some(({ inputLength }) => inputLength === 0),
  };
}

/** The distinct numbers of boxes that an element is in. */
function ownerCounts(boxes) {
  const owners = new Uint8Array(count(boxes[0].globalShape));
  for (const box of boxes) eachIn(box, (_, flat) => owners[flat]++);
  return [...new Set(owners)];
}

/** ∇² of exp(sin x + sin y + …) on [0, 2π)ⁿ, by multiplying the spectrum by −|k|², against calculus. */
async function laplacianError(shape, order, options) {
  const spec = { shape, order, precision: 'f64' };
  const forward = await world.plan({ kind: 'rfft', ...spec }, options);
  const inverse = await world.plan({ kind: 'irfft', ...spec }, options);
  const [field, exact] = [0, 1].map(() => new Float64Array(forward.inputLength));
  eachIn(forward.inputBox, (position, _, index) => {
    const angles = index.map((at, axis) => (2 * Math.PI * at) / shape[axis] + axis);
    field[position] = Math.exp(angles.reduce((sum, x) => sum + Math.sin(x), 0));
    exact[position] = field[position] * angles.reduce((sum, x) => sum + Math.cos(x) ** 2 - Math.sin(x), 0);
  });
  const spectrum = await forward.run(field);
  eachIn(forward.outputBox, (position, _, index) => {
    const square = index.reduce((sum, bin, axis) => sum + Math.min(bin, shape[axis] - bin) ** 2, 0);
    spectrum[2 * position] *= -square;
    spectrum[2 * position + 1] *= -square;
  });
  return errorOf(world, await inverse.run(spectrum), exact);
}

const results = [];
for (const [spec, options] of cases(process.argv[2] === 'all')) results.push(await check(spec, options));
const backend = 'wasm';
const laplacians = [
  await laplacianError([32, 35], 'transposed', { backend }),
  await laplacianError([30, 32, 27], 'natural', { backend, decomposition: 'slab' }),
  await laplacianError([30, 32, 27], 'transposed', { backend, decomposition: 'pencil' }),
];
if (world.rank === 0) console.log(JSON.stringify({ library: world.library, size: world.size, results, laplacians }));

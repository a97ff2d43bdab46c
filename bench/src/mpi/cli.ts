// Times @omnifft/mpi beside FFTW's MPI transform. Every rank runs this file; see docs/mpi.md.
import { parseArgs } from 'node:util';
import { type DistributedOptions, init } from '@omnifft/mpi';
import { TOLERANCE } from '../check/reference.js';
import { median } from '../statistics.js';
import type { FloatPrecision } from '../workload.js';
import { type DistributedContestant, type DistributedTask, omnifftMpi } from './contestant.js';
import { fftwMpi, PLACEMENTS } from './fftw-mpi.js';
import { Separable } from './separable.js';

const { values: options } = parseArgs({
  options: {
    shape: { type: 'string', default: '256x256x256' },
    precision: { type: 'string', default: 'f64' },
    backend: { type: 'string', default: 'native' },
    orders: { type: 'string', default: 'transposed,natural' },
    exchanges: { type: 'string', default: '' },
    rounds: { type: 'string', default: '9' },
  },
});
const shape = options.shape.split('x').map(Number);
const rounds = Number(options.rounds);
if (shape.length < 2) throw new Error(`--shape must have two axes or more, such as 64x64; received ${options.shape}`);
if (!(Number.isInteger(rounds) && rounds > 0))
  throw new Error(`--rounds must be 1 or more; received ${options.rounds}`);

const world = await init();
if (!world.library.includes('Open MPI') || world.library.includes('standard ABI')) {
  throw new Error(`the peer is built for Open MPI's own ABI; this is ${world.library}`);
}
const print = (line: string): unknown => world.rank === 0 && console.log(line);

for (const order of options.orders.split(',')) {
  await compare({ shape, precision: options.precision as FloatPrecision, order: order as DistributedTask['order'] });
}

async function compare(task: DistributedTask): Promise<void> {
  const named = options.exchanges.split(',').filter(Boolean) as DistributedOptions['exchange'][];
  const contestants: DistributedContestant[] = [];
  // omnifft's plans are made first, because they reject an invalid task that FFTW would be given unchecked.
  for (const exchange of [undefined, ...named]) {
    contestants.push(await omnifftMpi(world, task, { backend: options.backend, exchange }));
  }
  contestants.unshift(...PLACEMENTS.map((placement) => fftwMpi(task, placement)));

  const reference = new Separable(task.shape);
  for (const contestant of contestants) {
    await timeRun(contestant, reference);
    await checkedError(contestant, reference, task);
  }
  const samples = contestants.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const offset of contestants.keys()) {
      const next = (round + offset) % contestants.length;
      samples[next].push(await timeRun(contestants[next], reference));
    }
  }

  print(
    `\nfft ${task.precision} ${task.shape.join('×')}, ${task.order} order, ${world.size} ranks of ${world.library}`,
  );
  print(`${''.padEnd(44)}${['best ms', 'median ms', 'speed', 'error'].map((title) => title.padStart(11)).join('')}`);
  const peersBest = Math.min(...samples.slice(0, PLACEMENTS.length).flat());
  for (const [index, contestant] of contestants.entries()) {
    const best = Math.min(...samples[index]);
    const error = await checkedError(contestant, reference, task);
    const speed = `${(peersBest / best).toFixed(2)}×`;
    const cells = [best.toFixed(1), median(samples[index]).toFixed(1), speed, error.toExponential(1)];
    print(`${contestant.name.padEnd(44)}${cells.map((cell) => cell.padStart(11)).join('')}`);
    contestant.dispose();
  }
}

/** The milliseconds of one run, from a barrier until the slowest rank is done. */
async function timeRun(contestant: DistributedContestant, reference: Separable): Promise<number> {
  reference.fill(contestant.input, contestant.inputBox);
  await world.gather();
  const start = performance.now();
  await contestant.run();
  return Math.max(...(await world.gather(performance.now() - start)));
}

/** The relative L2 error of a contestant's output over all ranks. It throws if the error is beyond the tolerance. */
async function checkedError(
  contestant: DistributedContestant,
  reference: Separable,
  { precision }: DistributedTask,
): Promise<number> {
  const parts = await world.gather(reference.energies(contestant.output, contestant.outputBox));
  const total = (key: 'error' | 'exact'): number => parts.reduce((sum, part) => sum + part[key], 0);
  const error = Math.sqrt(total('error') / total('exact'));
  if (error <= TOLERANCE[precision]) return error;
  throw new Error(`${contestant.name} is wrong: its relative error is ${error}`);
}

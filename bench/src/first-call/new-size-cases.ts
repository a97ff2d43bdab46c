import { seededRandom } from '../random.js';
import type { Workload } from '../workload.js';
import type { NewSizesRecord } from './records.js';

/** One row of the `new-sizes` suite: a kind of call, and the range that its sizes are drawn from. */
export interface NewSizeCase {
  readonly name: string;
  readonly peer: NewSizesRecord['peer'];
  /** The least and the greatest size that may be drawn. */
  readonly range: readonly [number, number];
  /** The workloads that are timed in a full run. */
  readonly count: number;
  /** Makes a workload from sizes that `draw` gives, each of which is new. */
  workload(draw: () => number): Workload;
}

const WARM_UPS = 10;
const QUICK = { warmUps: 1, count: 3 };
const SEED = 0x6c8e9cf5;

function ofNewLength(kind: Workload['kind'], precision: Workload['precision'], span?: number): NewSizeCase['workload'] {
  return (draw) => ({ kind, precision, shape: [draw()], batch: 1, span });
}

export const NEW_SIZE_CASES: readonly NewSizeCase[] = [
  { name: 'f64 rfft, length', peer: 'scipy', range: [100, 5000], count: 200, workload: ofNewLength('rfft', 'f64') },
  {
    name: 'f64 rfft, length',
    peer: 'scipy',
    range: [15_000, 150_000],
    count: 60,
    workload: ofNewLength('rfft', 'f64'),
  },
  {
    name: 'f64 fft2, sides',
    peer: 'scipy',
    range: [40, 300],
    count: 60,
    // scipy keeps a plan for each axis, so each side must be new, and not only the pair.
    workload: (draw) => ({ kind: 'fft', precision: 'f64', shape: [draw(), draw()], batch: 1 }),
  },
  { name: 'f32 fft, length', peer: 'scipy', range: [100, 5000], count: 100, workload: ofNewLength('fft', 'f32') },
  { name: 'f64 irfft, length', peer: 'scipy', range: [100, 5000], count: 100, workload: ofNewLength('irfft', 'f64') },
  { name: 'f64 dct, length', peer: 'scipy', range: [100, 5000], count: 100, workload: ofNewLength('dct', 'f64') },
  {
    name: 'f64 rfft of 512, rows',
    peer: 'repeated',
    range: [20, 400],
    count: 40,
    workload: (draw) => ({ kind: 'rfft', precision: 'f64', shape: [512], batch: draw() }),
  },
  {
    name: 'f32 stft by 512, length',
    peer: 'repeated',
    range: [16_000, 80_000],
    count: 40,
    workload: ofNewLength('stft', 'f32', 512),
  },
  {
    name: 'f64 convolve by 200, length',
    peer: 'repeated',
    range: [5000, 50_000],
    count: 40,
    workload: ofNewLength('convolve', 'f64', 200),
  },
];

/** Draws a case's workloads evenly from its range. The draw is seeded, and gives no size twice. */
export function drawWorkloads(
  { name, peer, range: [least, greatest], count, workload }: NewSizeCase,
  quick: boolean,
): Pick<NewSizesRecord, 'label' | 'peer' | 'warmUps' | 'workloads'> {
  const random = seededRandom(SEED);
  const unused = Array.from({ length: greatest - least + 1 }, (_, at) => least + at);
  const draw = (): number => unused.splice(Math.floor(random() * unused.length), 1)[0];
  const take = (length: number): Workload[] => Array.from({ length }, () => workload(draw));
  return {
    label: `${name} ${least} to ${greatest}`,
    peer,
    warmUps: take(quick ? QUICK.warmUps : WARM_UPS),
    workloads: take(quick ? QUICK.count : count),
  };
}

import { type Index, scaled, sum } from '../../ir/affine.js';
import { add, constant, entry, filled, mul, realTable, within } from '../../ir/expressions.js';
import type { Expr, Table } from '../../ir/nodes.js';
import type { Draft } from '../../planner/draft.js';
import type { Grid, GridSource, Point } from '../../planner/grid.js';
import { guarded, guardedWrites } from '../../planner/rules/views.js';
import { arithmeticOf, listed } from '../../problem/fields.js';
import { checkShape, packedLayout } from '../../problem/layout.js';
import { checkInteger, checkKeys } from '../../support/checks.js';
import { inRanges } from '../../support/coroutine.js';
import { FFTError } from '../../support/errors.js';
import type { Problem } from '../family.js';
import type { FramingOptions, ShortTime, ShortTimeSpec } from './framing.js';
import { binCount, FRAMING_KEYS, frameCount, framingOf, printFraming, signalElement, windowFor } from './framing.js';
import { summed } from './summed.js';

export interface InverseShortTime extends ShortTime {
  /** For each place in a hop, the sum of the squares of all the windows over it. */
  readonly energy: Float64Array;
}

/** The least energy of the overlapped windows that is safe to divide by, as a fraction of the greatest. */
const LEAST_ENERGY = 1e-10;
/**
 * Near the signal's ends a far smaller fraction is accepted, since few samples are affected. An energy below this
 * fraction is only the rounding error of a zero.
 */
const LEAST_END_ENERGY = 1e-26;
/** A sum of this many terms takes about a millisecond. */
const TERMS_AT_A_TIME = 2 ** 16;

/** The least-squares inverse: each frame is windowed again, and their sum divided by that of the squared windows. */
export function istftProblem(spec: ShortTimeSpec): Problem {
  checkKeys('the problem', spec, ['kind', 'shape', 'frames', 'precision', ...FRAMING_KEYS]);
  const arithmetic = arithmeticOf(spec);
  const shape = checkShape('shape', spec.shape);
  const outline = inverseShortTimeOf(spec);
  const time = shape.length - 1;
  const frames = spec.frames === undefined ? frameCount(outline, shape[time]) : checkInteger('frames', spec.frames, 1);
  const input = packedLayout([...shape.with(time, frames), binCount(outline)], 'interleaved');
  const output = packedLayout(shape, signalElement(outline));

  return {
    arithmetic,
    summary: `istft ${arithmetic.kind}, shape ${listed(shape)}, ${frames} frames, ${printFraming(outline)}`,
    inputs: [input],
    outputs: [output],
    outline,
    chunksInOnePass: true,
    emit(draft) {
      const ends = endCorrections(outline, frames);
      // A table reads as zero out of range.
      const correction = (padded: Index): Expr =>
        ends.reduce((total, { start, table }) => add(total, entry(table, sum(padded, -start))), constant(1));
      emitIstft(outline, draft.grid(input), draft.grid(output), correction, draft);
    },
  };
}

export function inverseShortTimeOf(options: FramingOptions): InverseShortTime {
  const framing = framingOf(options);
  const window = windowFor(options, framing);
  return { kind: 'istft', ...framing, window, energy: overlappedEnergy(window, framing.hop) };
}

/** The window with the scale of the inverse transform, divided by the energy of the overlapped windows. */
export function synthesisWindow({ nFft, frameLength, hop, window, energy }: InverseShortTime): Table {
  return realTable('window', frameLength, () =>
    filled(new Float64Array(window.length), (at) => window[at] / (nFft * energy[at % hop])),
  );
}

/** `correction` gives the factor of `endCorrections` at each position of the padded signal. */
export function emitIstft(
  framing: InverseShortTime,
  spectra: GridSource,
  signal: Grid,
  correction: (padded: Index) => Expr,
  draft: Draft,
): void {
  const { nFft, frameLength, hop, lead, complex } = framing;
  const { shape } = signal;
  const time = shape.length - 1;
  const frames = spectra.shape[time];
  const weights = synthesisWindow(framing);
  const pieces = draft.temporary([...shape.with(time, frames), frameLength], !complex);
  const sweep = draft.sweep(spectra, time + 1);
  draft.builder.emit(draft.chooser.transform(sweep, nFft, !complex), {
    real: !complex,
    direction: -1,
    lines: sweep.lines,
    source: (bin) => spectra.read(sweep.at(bin)),
    sink: (at, value) =>
      guardedWrites(pieces.write(sweep.at(at), mul(value, entry(weights, at))), within(at, 0, frameLength)),
  });

  // The padded signal is viewed as rows one hop long, so that each frame starts on a row. Leading rows that hold
  // only padding are skipped.
  const firstRow = Math.floor(lead / hop);
  const rows = [...shape.with(time, Math.ceil((lead + shape[time]) / hop) - firstRow), hop];
  const piece = (point: Point, age: Index): Expr => {
    const [frame, at] = [sum(point[time], firstRow, scaled(age, -1)), sum(scaled(age, hop), point[time + 1])];
    return guarded(
      pieces.read(point.toSpliced(time, 2, frame, at)),
      within(frame, 0, frames),
      within(at, 0, frameLength),
    );
  };
  const total = summed(piece, Math.ceil(frameLength / hop), rows, !complex, draft);
  draft.map(packedLayout(rows, 'scalar'), (point) => {
    const padded = sum(scaled(sum(point[time], firstRow), hop), point[time + 1]);
    const sample = sum(padded, -lead);
    const writes = signal.write(point.toSpliced(time, 2, sample), mul(total(point), correction(padded)));
    return guardedWrites(writes, within(sample, 0, shape[time]));
  });
}

/** Computes `energy`, and refuses a window and hop that give some place no weight. */
function overlappedEnergy(window: Float64Array, hop: number): Float64Array {
  const energy = new Float64Array(Math.min(hop, window.length + 1));
  for (let at = 0; at < window.length; at++) energy[at % hop] += window[at] ** 2;
  const greatest = energy.reduce((a, b) => Math.max(a, b));
  const gap = energy.findIndex((value) => !(value > LEAST_ENERGY * greatest));
  if (gap < 0) return energy;
  const cause = `with hop ${hop}, no frame of ${window.length} gives weight to sample ${gap} of each hop`;
  throw new FFTError('INVALID_ARGUMENT', `this window and hop cannot be inverted: ${cause}; use a smaller hop`);
}

/**
 * What makes up for the missing frames before the first and after the last. From `start` in the padded signal, each
 * sample is to be multiplied by 1 plus its entry in the table. Away from the ends the factor is 1.
 */
export function endCorrections(framing: InverseShortTime, frames: number): { start: number; table: Table }[] {
  const length = framing.frameLength - framing.hop;
  return (length > 0 ? [0, Math.max(frames * framing.hop, length)] : []).map((start) => ({
    start,
    table: realTable('end', length, function* () {
      const factors = new Float64Array(length);
      const fill = (first: number, end: number): unknown =>
        fillEndFactors(framing, frames, start + first, factors.subarray(first, end));
      // Each factor has a term for every frame that overlaps it.
      yield* inRanges(length, fill, Math.ceil((TERMS_AT_A_TIME * framing.hop) / framing.frameLength));
      return yield* filled(factors, (at) => factors[at] - 1);
    }),
  }));
}

/** Fills an array with the factors of `endCorrections`, from `start` in the padded signal. It allocates nothing. */
export function fillEndFactors(
  { frameLength, hop, window, energy }: InverseShortTime,
  frames: number,
  start: number,
  factors: Float64Array,
): Float64Array {
  for (let padded = start; padded < start + factors.length; padded++) {
    let present = 0;
    const last = Math.min(frames - 1, Math.floor(padded / hop));
    for (let frame = last; frame >= 0 && padded - frame * hop < frameLength; frame--)
      present += window[padded - frame * hop] ** 2;
    const whole = energy[padded % hop];
    factors[padded - start] = present > LEAST_END_ENERGY * whole ? whole / present : 0;
  }
  return factors;
}

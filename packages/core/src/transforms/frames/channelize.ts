import { type Index, scaled, sum } from '../../ir/affine.js';
import { entry, filled, mul, realTable, within } from '../../ir/expressions.js';
import type { Expr } from '../../ir/nodes.js';
import type { Precision } from '../../math/ring.js';
import { unitRoot } from '../../math/roots.js';
import type { Draft } from '../../planner/draft.js';
import type { Grid, GridSource, Point } from '../../planner/grid.js';
import type { Sink } from '../../planner/recipes/rule.js';
import { insideTile } from '../../planner/rules/tile.js';
import { guarded } from '../../planner/rules/views.js';
import { arithmeticOf, listed } from '../../problem/fields.js';
import { checkShape, packedLayout } from '../../problem/layout.js';
import { checkFlag, checkInteger, checkKeys, checkNumbers } from '../../support/checks.js';
import type { Coroutine } from '../../support/coroutine.js';
import type { Problem } from '../family.js';
import { summed } from './summed.js';
import { kaiser } from './windows.js';

export interface ChannelizeSpec {
  readonly kind: 'channelize';
  /** The shape of the signal. Its last axis is time, and the others are the batch. */
  readonly shape: readonly number[];
  readonly channels: number;
  /** The real low-pass prototype. Default: a Kaiser-windowed sinc of 16 taps for each channel, with unit gain. */
  readonly taps?: ArrayLike<number>;
  /** The signal is real, and not interleaved complex values. Default: false. */
  readonly realInput?: boolean;
  /** Default: 'f32'. */
  readonly precision?: Precision;
}

/** A channelizer as plain data. The lengths of its arrays are not part of it, since a chunk has its own. */
export interface FilterBank {
  readonly kind: 'channelize';
  readonly channels: number;
  /** How many frames' worth of samples each frame depends on. */
  readonly depth: number;
  /** Undefined for the default filter. */
  readonly taps?: Float64Array;
  readonly real: boolean;
  /** The position in the signal of the latest sample that the first frame depends on. */
  readonly start: number;
}

const KEYS = ['kind', 'shape', 'channels', 'taps', 'realInput', 'precision'];
const DEFAULT_TAPS_PER_CHANNEL = 16;
/** Gives about 80 dB in the stop band. */
const DEFAULT_BETA = 8;

/** How many frames' worth of samples each frame depends on. */
export function depthOf(channels: number, taps: Float64Array | undefined): number {
  checkInteger('channels', channels, 1);
  return taps === undefined ? DEFAULT_TAPS_PER_CHANNEL : Math.ceil(taps.length / channels);
}

/** The first `history` frames of the signal are read but give no output, which lets a stream pass in earlier samples. */
export function channelizeProblem(spec: ChannelizeSpec, history = 0): Problem {
  checkKeys('the problem', spec, KEYS);
  const arithmetic = arithmeticOf(spec);
  const shape = checkShape('shape', spec.shape);
  const real = checkFlag('realInput', spec.realInput);
  const given = spec.taps === undefined ? undefined : checkNumbers('taps', spec.taps);
  const { channels } = spec;
  const depth = depthOf(channels, given);
  const time = shape.length - 1;
  const input = packedLayout(shape, real ? 'scalar' : 'interleaved');
  const output = packedLayout(
    [...shape.with(time, Math.ceil(shape[time] / channels) - history), channels],
    'interleaved',
  );
  const outline: FilterBank = { kind: 'channelize', channels, depth, taps: given, real, start: history * channels };
  return {
    arithmetic,
    summary: `channelize ${real ? 'real' : 'complex'} ${arithmetic.kind}, shape ${listed(shape)}, ${channels} channels, ${depth} taps in each`,
    inputs: [input],
    outputs: [output],
    outline,
    chunksInOnePass: true,
    emit: (draft) => emitFilterBank(outline, draft.grid(input), draft.grid(output), draft),
  };
}

/**
 * A polyphase filter bank of M channels. The phase of tap m depends only on m mod M, so the taps of each phase are
 * summed first and one inverse DFT serves all the channels.
 */
export function emitFilterBank(bank: FilterBank, signal: GridSource, frames: Grid, draft: Draft): void {
  const { channels, depth, taps: given, real, start } = bank;
  const time = signal.shape.length - 1;
  const taps = realTable('taps', given?.length ?? depth * channels, () => given ?? lowPass(channels));
  const term = (point: Point, age: Index): Expr => {
    const tap = sum(scaled(age, channels), point[time + 1]);
    const sample = sum(scaled(point[time], channels), start, scaled(tap, -1));
    const value = guarded(signal.read(point.toSpliced(time, 2, sample)), within(sample, 0, signal.shape[time]));
    return mul(value, entry(taps, tap));
  };
  const phaseSum = summed(term, depth, frames.shape, real, draft);
  const sweep = draft.sweep(frames, time + 1);
  insideTile(draft.chooser.transform(sweep, channels, false), sweep.lines, draft.builder, (recipe, lines, builder) => {
    // The sums get a pass of their own, since a butterfly that held every sum would run out of registers.
    const phases = builder.temporary(lines, channels, real);
    builder.map(lines, channels, (phase) => phases.sink(phase, phaseSum(sweep.at(phase))));
    const sink: Sink = (channel, value) => frames.write(sweep.at(channel), value);
    builder.emit(recipe, { real: false, direction: -1, lines, source: phases.source, sink });
  });
}

/**
 * The default prototype filter. It is down 6 dB at the edges of a channel, and its delay is a whole number of frames.
 */
function* lowPass(channels: number): Coroutine<Float64Array> {
  const length = DEFAULT_TAPS_PER_CHANNEL * channels;
  let gain = 0;
  const taps = yield* filled(new Float64Array(length), (tap) => {
    const lag = tap - length / 2;
    const sinc = lag === 0 ? 1 : (-unitRoot(2 * channels, lag)[1] * channels) / (Math.PI * lag);
    const value = sinc * kaiser(tap, length, DEFAULT_BETA);
    gain += value;
    return value;
  });
  return yield* filled(taps, (tap) => taps[tap] / gain);
}

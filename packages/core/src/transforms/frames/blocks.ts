// Frames as blocks, so that a signal of a new length needs no new plan.

import { constant } from '../../ir/expressions.js';
import { product } from '../../math/integers.js';
import type { HostArray } from '../../math/ring.js';
import { packedLayout, scalarsOf } from '../../problem/layout.js';
import type { Blocks } from '../blocks.js';
import type { Problem } from '../family.js';
import { type ChannelizeSpec, channelizeProblem, type FilterBank } from './channelize.js';
import {
  binCount,
  type Framing,
  type FramingOptions,
  type ShortTime,
  type ShortTimeSpec,
  signalElement,
} from './framing.js';
import { emitIstft, endCorrections, type InverseShortTime } from './istft.js';
import { repeatedSample, repeatsSamples } from './padding.js';

/** A block of `istft` transforms again the frames that overlap its first sample, which costs too much beyond this many. */
const MOST_OVERLAPPING_FRAMES = 32;

/** For a problem whose output has a row for each frame. */
function rowsOf({ outputs: [output] }: Problem): Pick<Blocks, 'lines' | 'count' | 'outputPitch' | 'recurs'> {
  const [lines, count] = [product(output.shape.slice(0, -2)), output.shape[output.shape.length - 2]];
  return { lines, count, outputPitch: scalarsOf(output) / (lines * count), recurs: true };
}

/** The blocks of `stft`, or of any transform that computes a row from each of the same frames. */
export function frameBlocks<Spec extends FramingOptions & { kind: string; shape: readonly number[] }>(
  spec: Spec,
  problem: Problem,
  problemOf: (spec: Spec) => Problem,
): Blocks {
  const framing = problem.outline as ShortTime;
  const { frameLength, hop, lead } = framing;
  const width = framing.complex ? 2 : 1;
  const key = { ...spec, shape: [], center: false, padMode: 'constant', padEnd: false };
  return {
    ...rowsOf(problem),
    inputPitch: hop * width,
    overlap: (frameLength - hop) * width,
    lead: lead * width,
    key,
    problemFor: (capacity) => problemOf({ ...key, shape: [frameLength + hop * (capacity - 1)] }),
    repeated: repeatsSamples(framing) ? repeatedScalars(framing, spec.shape[spec.shape.length - 1], width) : undefined,
  };
}

function repeatedScalars(framing: Framing, length: number, width: number): Blocks['repeated'] {
  return (position) => {
    const sample = Math.floor(position / width);
    return sample < length + framing.lead
      ? position + width * (repeatedSample(framing, length, sample) - sample)
      : undefined;
  };
}

export function channelizeBlocks(spec: ChannelizeSpec, problem: Problem): Blocks {
  const { channels, depth, real } = problem.outline as FilterBank;
  const inputPitch = channels * (real ? 1 : 2);
  const key = { ...spec, shape: [] };
  return {
    ...rowsOf(problem),
    inputPitch,
    overlap: depth * inputPitch,
    lead: depth * inputPitch,
    key,
    problemFor: (capacity) => channelizeProblem({ ...key, shape: [(depth + capacity) * channels] }, depth),
  };
}

/** An item is one hop of the signal. Blocks treat it as if no frame were missing, and the ends are corrected afterwards. */
export function istftBlocks(spec: ShortTimeSpec, { outline, arithmetic, inputs }: Problem): Blocks | undefined {
  const inverse = outline as InverseShortTime;
  const { frameLength, hop, lead, complex } = inverse;
  const depth = Math.ceil(frameLength / hop);
  if (depth > MOST_OVERLAPPING_FRAMES) return undefined;

  const [length, frames] = [spec.shape[spec.shape.length - 1], inputs[0].shape[spec.shape.length - 1]];
  const [bins, width] = [binCount(inverse), complex ? 2 : 1];
  const key = { ...spec, shape: [], frames: 0 };
  const inBlock = { ...inverse, lead: (depth - 1) * hop + (lead % hop) };
  return {
    lines: product(spec.shape.slice(0, -1)),
    count: Math.ceil(length / hop),
    inputPitch: 2 * bins,
    outputPitch: hop * width,
    overlap: depth * 2 * bins,
    lead: (depth - 1 - Math.floor(lead / hop)) * 2 * bins,
    recurs: true,
    key,
    problemFor(capacity) {
      const input = packedLayout([capacity + depth, bins], 'interleaved');
      const output = packedLayout([capacity * hop], signalElement(inverse));
      return {
        arithmetic,
        summary: `istft ${arithmetic.kind}, ${capacity} hops of ${hop} from frames of ${frameLength} and ${bins} bins`,
        inputs: [input],
        outputs: [output],
        emit: (draft) => emitIstft(inBlock, draft.grid(input), draft.grid(output), () => constant(1), draft),
      };
    },
    finish: (output) => correctEnds(inverse, frames, length, output),
  };
}

function correctEnds(inverse: InverseShortTime, frames: number, length: number, output: HostArray): void {
  const { lead, complex } = inverse;
  const width = complex ? 2 : 1;
  for (const { start, table } of endCorrections(inverse, frames)) {
    const excess = table.values();
    const [first, end] = [Math.max(0, start - lead), Math.min(length, start + table.length - lead)];
    for (let line = 0; line < output.length; line += length * width) {
      for (let at = first * width; at < end * width; at++)
        output[line + at] *= 1 + excess[Math.floor(at / width) + lead - start];
    }
  }
}

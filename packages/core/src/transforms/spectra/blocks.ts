// The spectra as blocks. Those in which a result depends on every frame take more than one pass.

import { along, type Index, scaled, sum } from '../../ir/affine.js';
import { constant } from '../../ir/expressions.js';
import type { Expr } from '../../ir/nodes.js';
import { product } from '../../math/integers.js';
import type { HostArray } from '../../math/ring.js';
import type { Point } from '../../planner/grid.js';
import { withInner } from '../../planner/recipes/rule.js';
import { packedLayout } from '../../problem/layout.js';
import type { Blocks } from '../blocks.js';
import type { Problem } from '../family.js';
import { frameBlocks } from '../frames/blocks.js';
import { binCount, signalElement } from '../frames/framing.js';
import { emitSum } from './bands.js';
import { emitMfccBelow, type Features, featureProblem, leastFraction } from './features.js';
import type { MelScale } from './mel.js';
import { emitAverage } from './periodograms.js';
import type { FeatureSpec, MfccSpec, WelchSpec } from './spec.js';
import type { Welch } from './welch.js';

/** The most values that one pass may leave on the host for the next. A longer signal is worth a plan of its own. */
const MOST_VALUES_BETWEEN_PASSES = 2 ** 21;
const ROWS_IN_A_SUM = 64;

/** What is the same for all passes whose items are rows that do not overlap. */
const ROWS = { overlap: 0, lead: 0, recurs: true };

export function featureBlocks(spec: FeatureSpec, problem: Problem): Blocks | undefined {
  const { arithmetic, outline, outputs } = problem;
  const features = outline as Features;
  if (features.topDb === undefined) return frameBlocks(spec, problem, featureProblem);

  const { nMfcc: _count, topDb: _range, ...fields } = spec as MfccSpec;
  const melSpec = { ...fields, kind: 'melSpectrogram', decibels: false } as const;
  const mels = frameBlocks(melSpec, featureProblem(melSpec), featureProblem);
  const [rows, bands] = [mels.lines * mels.count, (features.mel as MelScale).nMels];
  if (rows * bands > MOST_VALUES_BETWEEN_PASSES) return undefined;
  const width = outputs[0].shape[spec.shape.length];
  const key = { kind: 'cepstrum', bands, width, power: features.power, precision: arithmetic.kind };
  return {
    ...ROWS,
    before: { ...mels, finish: (values) => raiseToFractionOfPeak(values, leastFraction(features)) },
    lines: 1,
    count: rows,
    inputPitch: bands,
    outputPitch: width,
    key,
    problemFor(capacity) {
      const [input, output] = [packedLayout([capacity, bands], 'scalar'), packedLayout([capacity, width], 'scalar')];
      return {
        arithmetic,
        summary: `cepstrum ${arithmetic.kind}, ${capacity} rows of ${bands} mels to ${width}, power ${features.power}`,
        inputs: [input],
        outputs: [output],
        operations: ['max', 'log'],
        emit: (draft) => emitMfccBelow(features, draft.grid(input), () => constant(0), draft.grid(output), draft),
      };
    },
  };
}

function raiseToFractionOfPeak(values: HostArray, fraction: number): void {
  let peak = 0;
  for (let at = 0; at < values.length; at++) peak = Math.max(peak, values[at]);
  const least = peak * fraction;
  for (let at = 0; at < values.length; at++) values[at] = Math.max(least, values[at]);
}

/** A pass that gives the periodogram of each frame, and then passes that sum those until one row is left. */
export function welchBlocks(spec: WelchSpec, { arithmetic, outline }: Problem): Blocks | undefined {
  const welch = outline as Welch;
  const { frames, frameLength, hop, factor } = welch;
  const [lines, bins, width] = [product(spec.shape.slice(0, -1)), binCount(welch), welch.complex ? 2 : 1];
  if (welch.average !== 'mean' || lines * frames * bins > MOST_VALUES_BETWEEN_PASSES) return undefined;
  const key = { ...spec, shape: [frameLength] };
  let blocks: Blocks = {
    ...ROWS,
    lines,
    count: frames,
    inputPitch: hop * width,
    outputPitch: bins,
    overlap: (frameLength - hop) * width,
    key,
    problemFor(capacity) {
      const input = packedLayout([frameLength + hop * (capacity - 1)], signalElement(welch));
      const output = packedLayout([capacity, bins], 'scalar');
      return {
        arithmetic,
        summary: `periodograms ${arithmetic.kind}, ${capacity} frames of ${frameLength} by ${hop} to ${bins} bins`,
        inputs: [input],
        outputs: [output],
        emit(draft) {
          const read = ([frame, at]: Point): Expr => draft.grid(input).read([sum(scaled(frame, hop), at)]);
          const rows = { shape: [capacity, frameLength], strides: [hop, 1], read };
          emitAverage({ ...welch, frames: 1, factor: 1 }, [rows], draft.grid(output), draft);
        },
      };
    },
  };
  while (blocks.count > 1) blocks = sumsOfRows(blocks, arithmetic);
  return { ...blocks, finish: (output) => output.set(output.map((value) => value * factor)) };
}

/** Sums the rows of each line in groups. The zeros beyond the end of a line add nothing. */
function sumsOfRows(before: Blocks, arithmetic: Problem['arithmetic']): Blocks {
  const { lines, count, outputPitch: bins } = before;
  const key = { kind: 'sums', bins, precision: arithmetic.kind };
  return {
    ...ROWS,
    before,
    lines,
    count: Math.ceil(count / ROWS_IN_A_SUM),
    inputPitch: ROWS_IN_A_SUM * bins,
    outputPitch: bins,
    key,
    problemFor(capacity) {
      const [input, output] = [
        packedLayout([capacity, ROWS_IN_A_SUM, bins], 'scalar'),
        packedLayout([capacity, bins], 'scalar'),
      ];
      return {
        arithmetic,
        summary: `sums ${arithmetic.kind}, ${capacity} of ${ROWS_IN_A_SUM} rows of ${bins}`,
        inputs: [input],
        outputs: [output],
        emit(draft) {
          const { lines: groups, at } = draft.sweep(output, 1);
          const bin = draft.builder.loop('k', bins);
          const point = at(along(bin));
          const source = (row: Index): Expr => draft.grid(input).read([point[0], row, point[1]]);
          const scope = { lines: withInner(groups, bin), builder: draft.builder };
          emitSum(
            { source, length: ROWS_IN_A_SUM, real: true },
            (total) => draft.grid(output).write(point, total),
            scope,
          );
        },
      };
    },
  };
}

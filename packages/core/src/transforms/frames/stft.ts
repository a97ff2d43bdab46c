import { scaled, sum } from '../../ir/affine.js';
import { entry, mul, realTable, within } from '../../ir/expressions.js';
import type { Draft } from '../../planner/draft.js';
import type { Grid, GridSource } from '../../planner/grid.js';
import { binsOf } from '../../planner/recipes/rule.js';
import { guarded } from '../../planner/rules/views.js';
import { arithmeticOf, listed } from '../../problem/fields.js';
import { checkShape, packedLayout } from '../../problem/layout.js';
import { checkKeys } from '../../support/checks.js';
import type { Problem } from '../family.js';
import { FRAMING_KEYS, frameCount, framingOf, type ShortTime, type ShortTimeSpec, windowFor } from './framing.js';

export function stftProblem(spec: ShortTimeSpec): Problem {
  checkKeys('the problem', spec, ['kind', 'shape', 'precision', ...FRAMING_KEYS]);
  const arithmetic = arithmeticOf(spec);
  const shape = checkShape('shape', spec.shape);
  const framing = framingOf(spec);
  const { nFft, hop, lead } = framing;
  const time = shape.length - 1;
  const input = packedLayout(shape, 'scalar');
  const output = packedLayout([...shape.with(time, frameCount(framing, shape[time])), binsOf(nFft)], 'interleaved');
  const outline: ShortTime = { kind: 'stft', ...framing, window: windowFor(spec, framing) };
  return {
    arithmetic,
    summary: `stft ${arithmetic.kind}, shape ${listed(shape)}, nFft ${nFft}, hop ${hop}, ${lead} zeros before`,
    inputs: [input],
    outputs: [output],
    outline,
    chunksInOnePass: true,
    emit: (draft) => emitStft(outline, draft.grid(input), draft.grid(output), draft),
  };
}

/** One batch of real transforms, whose loads cut the frames from the signal and apply the window. */
export function emitStft(
  { nFft, hop, lead, window }: ShortTime,
  signal: GridSource,
  spectra: Grid,
  draft: Draft,
): void {
  const time = signal.shape.length - 1;
  const weights = realTable('window', nFft, () => window);
  const sweep = draft.sweep(spectra, time + 1);
  draft.builder.emit(draft.chooser.transform(sweep, nFft, true), {
    real: true,
    direction: 1,
    lines: sweep.lines,
    source(at) {
      const point = sweep.at(at);
      const sample = sum(scaled(point[time], hop), at, -lead);
      const value = guarded(signal.read(point.toSpliced(time, 2, sample)), within(sample, 0, signal.shape[time]));
      return mul(value, entry(weights, at));
    },
    sink: (bin, value) => spectra.write(sweep.at(bin), value),
  });
}

import { scaled, sum } from '../../ir/affine.js';
import { entry, mul, realTable, within } from '../../ir/expressions.js';
import { binsOf } from '../../planner/recipes/rule.js';
import { guarded } from '../../planner/rules/views.js';
import { arithmeticOf, listed } from '../../problem/fields.js';
import { checkShape, packedLayout } from '../../problem/layout.js';
import { checkKeys } from '../../support/checks.js';
import type { Problem } from '../family.js';
import { FRAMING_KEYS, frameCount, framingOf, type ShortTimeSpec, windowFor } from './framing.js';

/** One batch of real transforms, whose loads cut the frames from the signal and apply the window. */
export function stftProblem(spec: ShortTimeSpec): Problem {
  checkKeys('the problem', spec, ['kind', 'shape', 'precision', ...FRAMING_KEYS]);
  const arithmetic = arithmeticOf(spec);
  const shape = checkShape('shape', spec.shape);
  const framing = framingOf(spec);
  const { nFft, hop, lead } = framing;
  const time = shape.length - 1;
  const input = packedLayout(shape, 'scalar');
  const output = packedLayout([...shape.with(time, frameCount(framing, shape[time])), binsOf(nFft)], 'interleaved');
  const weights = windowFor(spec, framing);
  return {
    arithmetic,
    summary: `stft ${arithmetic.kind}, shape ${listed(shape)}, nFft ${nFft}, hop ${hop}, ${lead} zeros before`,
    inputs: [input],
    outputs: [output],
    emit(draft) {
      const [signal, spectra] = [draft.grid(input), draft.grid(output)];
      const window = realTable('window', nFft, () => weights);
      const sweep = draft.sweep(spectra, time + 1);
      draft.builder.emit(draft.chooser.transform(sweep, nFft, true), {
        real: true,
        direction: 1,
        lines: sweep.lines,
        source(at) {
          const point = sweep.at(at);
          const sample = sum(scaled(point[time], hop), at, -lead);
          const value = guarded(signal.read(point.toSpliced(time, 2, sample)), within(sample, 0, shape[time]));
          return mul(value, entry(window, at));
        },
        sink: (bin, value) => spectra.write(sweep.at(bin), value),
      });
    },
  };
}

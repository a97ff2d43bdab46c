import { sum } from '../../ir/affine.js';
import { add, entry, mul } from '../../ir/expressions.js';
import type { Precision } from '../../math/ring.js';
import type { Source } from '../../planner/recipes/rule.js';
import { arithmeticOf } from '../../problem/fields.js';
import { packedLayout } from '../../problem/layout.js';
import type { Problem } from '../family.js';
import { binCount, printFraming, signalElement } from './framing.js';
import { type InverseShortTime, synthesisWindow } from './istft.js';

/**
 * One frame of a streamed `istft`. `total` is the sum of the frames so far, from the start of the latest. A run gives
 * the same for the next frame, whose `spectrum` it takes, so the first hop of each result is finished.
 */
export function overlapAddProblem(framing: InverseShortTime, precision: Precision): Problem {
  const { nFft, frameLength, hop, complex } = framing;
  const inputs = [
    packedLayout([binCount(framing)], 'interleaved', 'spectrum'),
    packedLayout([frameLength], signalElement(framing), 'total'),
  ];
  const output = packedLayout([frameLength], signalElement(framing));
  return {
    arithmetic: arithmeticOf({ precision }),
    summary: `one frame of istft ${precision}, ${printFraming(framing)}`,
    inputs,
    outputs: [output],
    emit(draft) {
      const { builder, chooser } = draft;
      const [spectrum, total, next] = [...inputs, output].map((layout) => draft.grid(layout));
      const sweep = draft.sweep(spectrum, 0);
      const { lines } = sweep;
      const frame = builder.temporary(lines, nFft, !complex);
      builder.emit(chooser.transform(sweep, nFft, !complex), {
        real: !complex,
        direction: -1,
        lines,
        source: (bin) => spectrum.read([bin]),
        sink: frame.sink,
      });
      const weights = synthesisWindow(framing);
      const piece: Source = (at) => mul(frame.source(at), entry(weights, at));
      const overlap = frameLength - hop;
      builder.map(lines, overlap, (at) => next.write([at], add(total.read([sum(at, hop)]), piece(at))));
      builder.map(lines, hop, (at) => next.write([sum(at, overlap)], piece(sum(at, overlap))));
    },
  };
}

import { reflected, scaled } from '../../ir/affine.js';
import {
  complexTable,
  entry,
  filled,
  im,
  indexTable,
  mul,
  pack,
  re,
  realTable,
  sampled,
  times,
} from '../../ir/expressions.js';
import { inverseMod, modulo, multiplyMod } from '../../math/integers.js';
import { unitRoot } from '../../math/roots.js';
import { binsOf, type Source } from '../../planner/recipes/rule.js';
import { insideTile } from '../../planner/rules/tile.js';
import { gathered } from '../../planner/rules/views.js';
import { inRanges } from '../../support/coroutine.js';
import { cosineSource, type TrigLine } from './line.js';

export function emitTypeFour(line: TrigLine): void {
  if (line.length % 2 === 0) emitEven(line);
  else emitOdd(line);
}

/**
 * Type 4 for an even length. Points 2m and N − 1 − 2m make one complex point, and the bins pair up likewise. That
 * leaves a DFT of half the length, with twiddles before and after it.
 */
function emitEven(line: TrigLine): void {
  const { draft, sweep, length, isSine, scale } = line;
  const half = length / 2;
  const input = cosineSource(line);
  const before = complexTable('turns', half, () => sampled(half, (at) => unitRoot(8 * length, 4 * at + 1)));
  const after = complexTable('turns', half, () =>
    sampled(half, (bin) => {
      const root = unitRoot(2 * length, bin);
      return [2 * scale * root[0], 2 * scale * root[1]];
    }),
  );
  draft.builder.emit(draft.chooser.transform(sweep, half, false), {
    real: false,
    direction: 1,
    lines: sweep.lines,
    source: (at) => mul(pack(input(scaled(at, 2)), input(reflected(scaled(at, 2), length - 1))), entry(before, at)),
    sink(bin, value) {
      const twiddled = mul(value, entry(after, bin));
      return [
        ...line.sink(scaled(bin, 2), re(twiddled)),
        ...line.sink(reflected(scaled(bin, 2), length - 1), times(im(twiddled), isSine ? 1 : -1)),
      ];
    },
  });
}

/** The signs of cos(2πt/8) and sin(2πt/8) for an odd t. Both are multiplicative. */
const cosineSign = (t: number): number => (modulo(t + 1, 8) <= 2 ? 1 : -1);
const sineSign = (t: number): number => (modulo(t, 8) < 4 ? 1 : -1);

/**
 * The weights are cos(2π·ab/8N) for odd a and b. Since 8 and N are coprime, that angle splits into an odd number of
 * eighths, which only gives signs, and a multiple of 2π/N: a real DFT of length N between two permutations.
 */
function emitOdd(line: TrigLine): void {
  const { draft, sweep, length, isSine, scale } = line;
  // With a = 2·point + 1, a point's place in the DFT's input is whichever of a and −a is 1 modulo 4, taken modulo N.
  const placeOf = (point: number): number => modulo((point % 2 === 0 ? 1 : -1) * (2 * point + 1), length);
  const points = indexTable('points', length, length, function* () {
    const values = new Int32Array(length);
    yield* inRanges(length, (first, end) => {
      for (let point = first; point < end; point++) values[placeOf(point)] = point;
    });
    return values;
  });
  const signs = realTable('signs', length, function* () {
    const ordered = yield* points.computed();
    return yield* filled(new Float64Array(length), (place) => cosineSign(2 * ordered[place] + 1));
  });

  const eighth = inverseMod(8, length);
  const wholeBinOf = (bin: number): number => multiplyMod(eighth, 2 * bin + 1, length);
  const bins = indexTable('bins', length, binsOf(length), () =>
    filled(new Int32Array(length), (bin) => Math.min(wholeBinOf(bin), length - wholeBinOf(bin))),
  );
  const weights = complexTable('weights', length, () =>
    sampled(length, (bin) => {
      const eighths = (length % 8) * (2 * bin + 1);
      const size = Math.SQRT2 * scale * (isSine && bin % 2 === 1 ? -1 : 1);
      const isMirrored = 2 * wholeBinOf(bin) > length;
      return [size * cosineSign(eighths), size * sineSign(eighths) * (isMirrored ? 1 : -1)];
    }),
  );

  insideTile(draft.chooser.transform(sweep, length, true), sweep.lines, draft.builder, (recipe, lines, builder) => {
    const permuted = gathered(cosineSource(line), points, lines, builder);
    const spectrum = builder.temporary(lines, binsOf(length));
    const source: Source = (at) => mul(permuted(at), entry(signs, at));
    builder.emit(recipe, { real: true, direction: 1, lines, source, sink: spectrum.sink });
    const ordered = gathered(spectrum.source, bins, lines, builder);
    builder.map(lines, length, (bin) => line.sink(bin, re(mul(ordered(bin), entry(weights, bin)))));
  });
}

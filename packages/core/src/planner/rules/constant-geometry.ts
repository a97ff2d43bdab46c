import { along, type Index, type Loop, rowMajor, scaled, sum } from '../../ir/affine.js';
import { filled, indexTable, mul, root } from '../../ir/expressions.js';
import type { Expr } from '../../ir/nodes.js';
import { leadingPrimePower } from '../../math/integers.js';
import type { Builder } from '../recipes/builder.js';
import { type Candidate, composed, type Rule, type Task } from '../recipes/rule.js';
import type { Search } from '../recipes/search.js';
import { binAt, digitsOf } from './digits.js';
import { tiled } from './tile.js';
import { gathered } from './views.js';

/**
 * Pease's form for a power of two: every stage takes x[t] and x[t + N/2] to y[2t] and y[2t + 1], so stages differ
 * only in their twiddles. The result is bit-reversed, and a last map puts it in order. From a bit-reversed spectrum
 * the same stages run backwards.
 */
export const constantGeometry: Rule = {
  strategy: 'constant-geometry',

  propose(task, search) {
    const { length, width } = task;
    if (task.real || length % 4 !== 0) return [];
    const even = leadingPrimePower(length);
    if (even === length) return [constantGeometryOver(false, task, search)];
    // A length with an odd factor is first left to the tile and six-step rules, which ask this rule again for their
    // parts. Inside a tile, Cooley–Tukey splits off the odd factor for the other rules to transform.
    if (search.wantsTiles(task)) return [];
    const odd = length / even;
    const columns = search.best({ ...task, length: odd, width: width * even });
    const rows = search.best({ ...task, length: even, width: width * odd });
    return [composed('cooley-tukey', task, [columns, rows], even * columns.cost + odd * rows.cost)];
  },

  emit(recipe, job, builder) {
    const { length, parts, reversed } = recipe;
    const { lines, direction } = job;
    const backwards = reversed && direction === -1;
    const spread = (t: Index, k: Index): Index => sum(t, scaled(k, length / 2));
    const paired = (t: Index, k: Index): Index => sum(scaled(t, 2), k);
    const [from, to] = backwards ? [paired, spread] : [spread, paired];
    const spansOf = recipe.rule === 'constant-geometry' ? radixTwo : radixTwoSquared;

    let { source } = job;
    for (const step of parts.keys()) {
      const stage = backwards ? parts.length - 1 - step : step;
      const next = reversed && step === parts.length - 1 ? job : builder.temporary(lines, length);
      for (const { first, loops, twiddle } of spansOf(length, stage, direction, builder)) {
        const t = sum(first, rowMajor(loops));
        const twiddled = (value: Expr, k: Index): Expr => (twiddle ? mul(value, twiddle(k)) : value);
        builder.butterfly(2, {
          ...job,
          lines: { ...lines, inner: [...loops, ...lines.inner] },
          source: (k) => (backwards ? twiddled(source(from(t, k)), k) : source(from(t, k))),
          sink: (k, value) => next.sink(to(t, k), backwards ? value : twiddled(value, k)),
        });
      }
      ({ source } = next);
    }
    if (reversed) return;
    const bits = parts.flatMap(digitsOf);
    const reversal = indexTable('bitReversal', length, length, () =>
      filled(new Int32Array(length), (position) => binAt(position, bits)),
    );
    const ordered = gathered(source, reversal, lines, builder);
    builder.map(lines, length, (bin) => job.sink(bin, ordered(bin)));
  },
};

/** The butterflies t = first + (the loops' counters, row-major) of one stage, and the twiddle of their output k. */
interface Span {
  readonly first: number;
  readonly loops: readonly Loop[];
  readonly twiddle?: (k: Index) => Expr;
}

/** Stage s multiplies the difference by W^((t >> s) << s). */
function radixTwo(length: number, stage: number, direction: 1 | -1, builder: Builder): Span[] {
  const [high, low] = [builder.loop('h', length / 2 ** (stage + 1)), builder.loop('l', 2 ** stage)];
  const twiddle = (k: Index): Expr => root(2 * high.extent, along(high, direction), k);
  return [{ first: 0, loops: [high, low], twiddle: high.extent > 1 ? twiddle : undefined }];
}

/**
 * The twiddles of radix 2². An even stage only multiplies the upper half of its differences by ∓i, and the following
 * odd stage applies the remaining twiddles of both.
 */
function radixTwoSquared(length: number, stage: number, direction: 1 | -1, builder: Builder): Span[] {
  if (stage % 2 === 0) {
    const loops = [builder.loop('l', length / 4)];
    return [
      { first: 0, loops },
      { first: length / 4, loops, twiddle: (k) => root(4, sum(direction), k) },
    ];
  }
  const high = builder.loop('h', length / 2 ** (stage + 1));
  const [low, parity] = [builder.loop('l', 2 ** (stage - 1)), builder.loop('p', 2)];
  const twiddle = (k: Index): Expr => root(4 * high.extent, along(high, direction), sum(along(parity), scaled(k, 2)));
  return [{ first: 0, loops: [high, low, parity], twiddle: high.extent > 1 ? twiddle : undefined }];
}

/**
 * The candidate for a power of two, which uses radix 2² if the length is a power of four. A line that is too long for a
 * tile is not split: each of its stages is a pass over main memory.
 */
export function constantGeometryOver(reversed: boolean, task: Task, search: Search): Candidate {
  const whole = tiled(task, search, (inside) => constantGeometryOver(reversed, inside, search));
  if (whole) return whole;
  const { length } = task;
  const stages = Math.log2(length);
  const two: Candidate = { recipe: { rule: 'direct', length: 2, parts: [] }, cost: 0, span: 0 };
  const readRun = (task.width * length) / 2;
  const cost =
    stages * search.passCost(task, { radix: 2, twiddled: true, readRun }) +
    (reversed ? 0 : search.passCost(task, { radix: 1, irregular: true, readRun }));
  const rule = stages % 2 === 0 ? 'constant-geometry-2^2' : 'constant-geometry';
  return composed(rule, task, Array(stages).fill(two), length * cost, reversed);
}

/** A counter from 0 to `extent` − 1. Loops are told apart by identity; the name is for printing. */
export interface Loop {
  readonly name: string;
  readonly extent: number;
}

/** One summand of an `Index`: the loop's counter times `stride`. */
export interface Term {
  readonly loop: Loop;
  readonly stride: number;
}

/**
 * An integer that is an affine function of loop counters: offset + Σ stride·counter. No loop appears twice, and no
 * stride is zero. Every position, guard and exponent in a plan is written as an index.
 */
export interface Index {
  readonly offset: number;
  readonly terms: readonly Term[];
}

/** The index whose value is always 0. */
export const ZERO: Index = { offset: 0, terms: [] };

/**
 * Returns the index stride·counter, from which `sum` builds longer indexes. A loop of one iteration, or a stride of
 * zero, gives `ZERO`.
 */
export function along(loop: Loop, stride = 1): Index {
  return loop.extent === 1 || stride === 0 ? ZERO : { offset: 0, terms: [{ loop, stride }] };
}

/**
 * Adds indexes and plain numbers, joining the terms of each loop and dropping terms that cancel. `sum(n)` is the way to
 * write the constant index n.
 */
export function sum(...parts: readonly (Index | number)[]): Index {
  let offset = 0;
  const terms: Term[] = [];
  for (const part of parts) {
    if (typeof part === 'number') {
      offset += part;
      continue;
    }
    offset += part.offset;
    for (const term of part.terms) {
      const twin = terms.findIndex(({ loop }) => loop === term.loop);
      if (twin < 0) terms.push(term);
      else terms[twin] = { loop: term.loop, stride: terms[twin].stride + term.stride };
    }
  }
  return { offset, terms: terms.filter(({ stride }) => stride !== 0) };
}

/** Multiplies an index by a number, for example to turn a position in elements into an offset in bytes. */
export function scaled(index: Index, factor: number): Index {
  if (factor === 0) return ZERO;
  const terms = index.terms.map(({ loop, stride }) => ({ loop, stride: stride * factor }));
  return { offset: index.offset * factor + 0, terms };
}

/** Returns the index `end` − `index`, which walks an array backwards from position `end`. */
export function reflected(index: Index, end: number): Index {
  return sum(end, scaled(index, -1));
}

/**
 * Returns how far the index moves when the loop's counter rises by one, or 0 if the index does not depend on the loop.
 * A backend uses this to find the loop along which an access is contiguous.
 */
export function strideOf(index: Index, loop: Loop): number {
  const { terms } = index;
  for (let at = 0; at < terms.length; at++) if (terms[at].loop === loop) return terms[at].stride;
  return 0;
}

/**
 * Returns the index with the loop's counter replaced by a number or by another index. A number serves to unroll a loop,
 * and an index to split, shift or merge loops.
 */
export function substitute(index: Index, loop: Loop, replacement: Index | number): Index {
  const stride = strideOf(index, loop);
  if (stride === 0) return index;
  const terms = index.terms.filter((term) => term.loop !== loop);
  if (typeof replacement === 'number') return { offset: index.offset + stride * replacement, terms };
  return sum({ offset: index.offset, terms }, scaled(replacement, stride));
}

/**
 * Returns the least and the greatest value that the index takes over all iterations of its loops, for checking bounds
 * or choosing an integer type.
 */
export function rangeOf(index: Index): [number, number] {
  const range: [number, number] = [index.offset, index.offset];
  for (const { loop, stride } of index.terms) range[stride < 0 ? 0 : 1] += stride * (loop.extent - 1);
  return range;
}

/**
 * Returns the index that numbers the iterations of the loops from 0, with the last loop fastest. That is the position
 * in a packed array with one axis for each loop, such as a table with an entry for each iteration.
 */
export function rowMajor(loops: readonly Loop[]): Index {
  return loops.reduce((index, loop) => sum(scaled(index, loop.extent), along(loop)), ZERO);
}

/** Returns the product of the loops' extents, which is 1 for no loops. It gives the size of a launch or of a table. */
export function iterationsOf(loops: readonly Loop[]): number {
  return loops.reduce((count, loop) => count * loop.extent, 1);
}

/**
 * Returns true if no two iterations give the terms the same sum, so that writes at those positions cannot collide. The
 * test is that each stride exceeds the whole range of the smaller strides. It may therefore answer false for terms that
 * interleave without colliding.
 */
export function isInjective(terms: readonly Term[]): boolean {
  let reach = 0;
  for (const { loop, stride } of [...terms].sort((a, b) => Math.abs(a.stride) - Math.abs(b.stride))) {
    if (Math.abs(stride) <= reach) return false;
    reach += Math.abs(stride) * (loop.extent - 1);
  }
  return true;
}

/**
 * Returns terms that reach the same set of values with fewer loops, smallest stride first. Two terms become one
 * wherever the larger stride continues the smaller term's run. A backend uses this to find the contiguous runs of an
 * access. Joined loops are new objects, so the result cannot stand in for the terms inside a stage.
 */
export function coalesced(terms: readonly Term[]): Term[] {
  const runs: Term[] = [];
  for (const term of [...terms].sort((a, b) => Math.abs(a.stride) - Math.abs(b.stride))) {
    const last = runs.at(-1);
    if (last && last.stride * last.loop.extent === term.stride) {
      const loop = { name: last.loop.name, extent: last.loop.extent * term.loop.extent };
      runs[runs.length - 1] = { loop, stride: last.stride };
    } else runs.push(term);
  }
  return runs;
}

/**
 * Returns the value of the index at every iteration of the loops, with the last loop fastest, for a backend that works
 * from tables of positions. The counter of any loop that is not listed is taken as zero.
 */
export function enumerate(index: Index, loops: readonly Loop[]): Float64Array {
  const values = new Float64Array(iterationsOf(loops));
  values[0] = index.offset;
  let filled = 1;
  for (const loop of loops.toReversed()) {
    const stride = strideOf(index, loop);
    for (let at = filled; at < filled * loop.extent; at++) values[at] = values[at - filled] + stride;
    filled *= loop.extent;
  }
  return values;
}

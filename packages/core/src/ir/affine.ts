/** A counter from 0 to `extent` − 1. Loops are told apart by identity; the name is for printing. */
export interface Loop {
  readonly name: string;
  readonly extent: number;
}

export interface Term {
  readonly loop: Loop;
  readonly stride: number;
}

/** offset + Σ stride·counter. No loop appears twice, and no stride is zero. */
export interface Index {
  readonly offset: number;
  readonly terms: readonly Term[];
}

export const ZERO: Index = { offset: 0, terms: [] };

export function along(loop: Loop, stride = 1): Index {
  return loop.extent === 1 || stride === 0 ? ZERO : { offset: 0, terms: [{ loop, stride }] };
}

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

export function scaled(index: Index, factor: number): Index {
  if (factor === 0) return ZERO;
  const terms = index.terms.map(({ loop, stride }) => ({ loop, stride: stride * factor }));
  return { offset: index.offset * factor + 0, terms };
}

/** end − index. */
export function reflected(index: Index, end: number): Index {
  return sum(end, scaled(index, -1));
}

export function strideOf(index: Index, loop: Loop): number {
  const { terms } = index;
  for (let at = 0; at < terms.length; at++) if (terms[at].loop === loop) return terms[at].stride;
  return 0;
}

export function substitute(index: Index, loop: Loop, replacement: Index | number): Index {
  const stride = strideOf(index, loop);
  if (stride === 0) return index;
  const terms = index.terms.filter((term) => term.loop !== loop);
  if (typeof replacement === 'number') return { offset: index.offset + stride * replacement, terms };
  return sum({ offset: index.offset, terms }, scaled(replacement, stride));
}

/** The least and the greatest value. */
export function rangeOf(index: Index): [number, number] {
  const range: [number, number] = [index.offset, index.offset];
  for (const { loop, stride } of index.terms) range[stride < 0 ? 0 : 1] += stride * (loop.extent - 1);
  return range;
}

/** The position in an array that has one axis for each loop, the last contiguous. */
export function rowMajor(loops: readonly Loop[]): Index {
  return loops.reduce((index, loop) => sum(scaled(index, loop.extent), along(loop)), ZERO);
}

export function iterationsOf(loops: readonly Loop[]): number {
  return loops.reduce((count, loop) => count * loop.extent, 1);
}

/** True if no two iterations give the same value, judged by each stride clearing all the smaller ones. */
export function isInjective(terms: readonly Term[]): boolean {
  let reach = 0;
  for (const { loop, stride } of [...terms].sort((a, b) => Math.abs(a.stride) - Math.abs(b.stride))) {
    if (Math.abs(stride) <= reach) return false;
    reach += Math.abs(stride) * (loop.extent - 1);
  }
  return true;
}

/** The same set of values with adjoining loops made one, from the smallest stride up. */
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

/** The index's value at each iteration of the loops, the last fastest. Other loops count as zero. */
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

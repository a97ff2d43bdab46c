import type { Recipe } from './recipes/recipe.js';
import type { Candidate, Task } from './recipes/rule.js';
import { Search } from './recipes/search.js';
import { leastChirpLength } from './rules/chirp-z.js';

/** Padded lengths are a power of two times one of these, so that a few of them serve every length. */
const PADDED_FACTORS = [5, 6, 8];

/**
 * Gives a target that shares its kernels one recipe for each length, in microseconds, where a search takes
 * milliseconds. Each line goes in a tile. A length whose factors are radices is one subroutine, any other is a
 * convolution with a chirp, and real data of even length is first packed as complex.
 */
export class FixedSearch extends Search {
  override best({ length, real, inTile }: Task): Candidate {
    const body = this.recipeFor(length, real);
    // Only a convolution looks at the cost, to choose among smooth lengths.
    const cost = length * Math.log2(4 * length);
    return { recipe: inTile ? body : { rule: 'tile', length, parts: [body] }, cost, span: length };
  }

  private recipeFor(length: number, real: boolean): Recipe {
    if (real && length % 2 === 0) return { rule: 'half-length', length, parts: [this.recipeFor(length / 2, false)] };
    const { radices } = this.target;
    const passes = passesFor(length, radices);
    if (passes) return { rule: 'subroutine', length, parts: [passes] };
    const padded = paddedLength(leastChirpLength(length, real));
    // Radix 8 is the faster on shared kernels, and 4 once they are specialised, which a convolution never is.
    return { rule: 'chirp-z', length, parts: [passesFor(padded, [8, ...radices]) as Recipe] };
  }
}

/** Cooley–Tukey passes, each with the earliest of the radices that suits. Undefined if none does. */
function passesFor(length: number, radices: readonly number[]): Recipe | undefined {
  if (length === 1 || radices.includes(length)) return { rule: 'direct', length, parts: [] };
  // A pass of radix 2 moves all the data for little arithmetic, so a larger power of two does not leave one behind.
  const radix = radices.find((each) => length % each === 0 && (each % 4 !== 0 || (length / each) % 4 !== 2));
  const rows = radix && passesFor(length / radix, radices);
  return rows
    ? { rule: 'cooley-tukey', length, parts: [{ rule: 'direct', length: radix, parts: [] }, rows] }
    : undefined;
}

function paddedLength(least: number): number {
  const power = 2 ** Math.max(0, Math.ceil(Math.log2(least)) - 3);
  return power * (PADDED_FACTORS.find((factor) => power * factor >= least) as number);
}

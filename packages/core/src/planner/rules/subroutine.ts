import type { Index } from '../../ir/affine.js';
import { im, load, pack, re, store } from '../../ir/expressions.js';
import type { Expr, LogicalBuffer, Stage } from '../../ir/nodes.js';
import { Builder } from '../recipes/builder.js';
import type { Recipe } from '../recipes/recipe.js';
import { type DftJob, ONE_LINE, type Rule, type Rules, type Source } from '../recipes/rule.js';
import { asComplex } from './direct.js';

/**
 * The forward transform of one length, as plain butterflies on two buffers of its own. Every plan that needs the length
 * contains these same objects, so a backend that remembers stages by identity prepares them and their twiddles once.
 */
export interface Subroutine {
  readonly input: LogicalBuffer;
  /** The passes alternate between the buffers, so this is `input` if their number is even. */
  readonly output: LogicalBuffer;
  readonly buffers: readonly LogicalBuffer[];
  readonly passes: readonly Stage[];
}

const MOST_SUBROUTINES = 128;
/** By length, the most recently used last. */
const subroutines = /* @__PURE__ */ new Map<number, { readonly recipe: Recipe; readonly made: Subroutine }>();

/** A transform as a map into a subroutine and a map out of it. It goes inside a tile, on one line. */
export const subroutine: Rule = {
  emit({ length, parts: [passes] }, job, builder) {
    const { source, sink } = asForward(asComplex(job, length));
    const routine = subroutineFor(passes, builder);
    builder.map(ONE_LINE, length, (at) => [store(routine.input, at, source(at))]);
    const result = call(routine, builder);
    builder.map(ONE_LINE, length, (at) => sink(at, result(at)));
  },
};

/** The arithmetic of `subroutine`, with its two maps folded into the first and last pass. */
export const inlined: Rule = {
  emit: ({ length, parts: [passes] }, job, builder) => builder.emit(passes, asForward(asComplex(job, length))),
};

/** Returns the recipe with each subroutine inlined. */
export function withoutSubroutines(recipe: Recipe): Recipe {
  if (recipe.rule === 'subroutine') return { ...recipe, rule: 'inlined' };
  return { ...recipe, parts: recipe.parts.map(withoutSubroutines) };
}

/** Exchanges the real and imaginary parts. A forward transform between two such exchanges is the inverse transform. */
export function swapped(value: Expr): Expr {
  return pack(im(value), re(value));
}

/** The inverse has no kernels or twiddles of its own this way, and costs no arithmetic more. */
function asForward(job: DftJob): DftJob {
  if (job.direction === 1) return job;
  const { source, sink } = job;
  return { ...job, direction: 1, source: (at) => swapped(source(at)), sink: (at, value) => sink(at, swapped(value)) };
}

/** Appends a subroutine's passes to a tile, and returns their result. Its input must have been written. */
export function call({ buffers, passes, output }: Subroutine, builder: Builder): Source {
  if (!builder.temporaries.includes(output)) builder.temporaries.push(...buffers);
  builder.stages.push(...passes);
  return (at: Index) => load(output, at);
}

/** The subroutine for a recipe of Cooley–Tukey passes. */
export function subroutineFor(recipe: Recipe, { rules }: Builder): Subroutine {
  const { length } = recipe;
  let known = subroutines.get(length);
  if (!known || !haveSameRadices(known.recipe, recipe)) known = { recipe, made: emitSubroutine(recipe, rules) };
  subroutines.delete(length);
  subroutines.set(length, known);
  if (subroutines.size > MOST_SUBROUTINES) subroutines.delete(subroutines.keys().next().value as number);
  return known.made;
}

function haveSameRadices(a: Recipe, b: Recipe): boolean {
  return (
    a.length === b.length &&
    a.parts.length === b.parts.length &&
    a.parts.every((part, at) => haveSameRadices(part, b.parts[at]))
  );
}

function emitSubroutine(recipe: Recipe, rules: Rules): Subroutine {
  const { length } = recipe;
  const buffers = ['even', 'odd'].map((name): LogicalBuffer => ({ name: `${name}${length}`, length, components: 2 }));
  const [input] = buffers;
  if (length === 1) return { input, output: input, buffers, passes: [] };

  const builder = new AlternatingBuilder(rules, buffers);
  builder.emit(recipe, {
    real: false,
    direction: 1,
    lines: ONE_LINE,
    source: (at) => load(input, at),
    sink: (at, value) => [store(builder.next, at, value)],
  });
  return { input, output: builder.next, buffers, passes: builder.stages };
}

/** Each Cooley–Tukey pass reads only what the previous pass wrote, so two buffers serve for all the temporaries. */
class AlternatingBuilder extends Builder {
  private taken = 0;

  constructor(
    rules: Rules,
    private readonly pair: readonly LogicalBuffer[],
  ) {
    super(2, rules);
  }

  get next(): LogicalBuffer {
    return this.pair[(this.taken + 1) % 2];
  }

  override buffer(): LogicalBuffer {
    return this.pair[++this.taken % 2];
  }
}

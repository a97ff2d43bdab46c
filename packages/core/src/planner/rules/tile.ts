import type { Builder } from '../recipes/builder.js';
import type { Recipe } from '../recipes/recipe.js';
import { type Candidate, type Lines, ONE_LINE, type Rule, type Task } from '../recipes/rule.js';
import type { Search } from '../recipes/search.js';

/** Takes one line at a time through all its passes, with temporaries that stay in cache or on chip. */
export const tile: Rule = {
  propose(task, search) {
    const candidate = tiled(task, search, (inside) => search.best(inside));
    return candidate ? [candidate] : [];
  },

  emit({ parts: [body] }, job, builder) {
    builder.tile(job.lines, (inside) => inside.emit(body, { ...job, lines: ONE_LINE }));
  },
};

/**
 * Wraps the candidate that `bodyOf` gives in a tile. Returns undefined if the target has no tiles, if the task is
 * already in a tile, or if the line or its temporaries do not fit.
 */
export function tiled(task: Task, search: Search, bodyOf: (inside: Task) => Candidate): Candidate | undefined {
  const limits = search.target.tile;
  if (!limits || !search.wantsTiles(task)) return undefined;
  const limit = task.width > 1 ? limits.strided : limits.contiguous;
  if (task.length > (task.real ? 2 * limit + 1 : limit)) return undefined;
  const body = bodyOf({ ...task, width: Math.min(task.width, limits.width), inTile: true });
  if (body.span > limit) return undefined;
  const cost = body.cost + search.target.memoryCost * task.length * (task.real ? 0.5 : 1);
  return { ...body, recipe: { rule: 'tile', length: task.length, parts: [body.recipe] }, cost };
}

/**
 * Lets a caller emit passes of its own together with a recipe. If the recipe is a tile, `emit` is called inside that
 * tile with the tile's body, so that the caller's passes share its fast memory.
 */
export function insideTile(
  recipe: Recipe,
  lines: Lines,
  builder: Builder,
  emit: (body: Recipe, lines: Lines, builder: Builder) => void,
): void {
  if (recipe.rule === 'tile') builder.tile(lines, (inside) => emit(recipe.parts[0], ONE_LINE, inside));
  else emit(recipe, lines, builder);
}

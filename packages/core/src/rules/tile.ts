import type { Builder } from '../planner/builder.js';
import type { Recipe } from '../planner/recipe.js';
import type { Lines, Rule } from './rule.js';

/** Takes one line at a time through all its passes, with temporaries that stay in cache or on chip. */
export const tile: Rule = {
  propose(task, search) {
    const limits = search.target.tile;
    if (!limits || !search.wantsTiles(task)) return [];
    const limit = task.width > 1 ? limits.strided : limits.contiguous;
    if (task.length > (task.real ? 2 * limit + 1 : limit)) return [];
    const body = search.best({ ...task, width: Math.min(task.width, limits.width), inTile: true });
    if (body.span > limit) return [];
    const cost = body.cost + search.target.memoryCost * task.length * (task.real ? 0.5 : 1);
    return [{ ...body, recipe: { rule: 'tile', length: task.length, parts: [body.recipe] }, cost }];
  },

  emit({ parts: [body] }, job, builder) {
    builder.tile(job.lines, (inside) => inside.emit(body, { ...job, lines: { outer: [], inner: [] } }));
  },
};

/** Emits a recipe together with passes of the caller's own, which join it in its tile if it has one. */
export function insideTile(
  recipe: Recipe,
  lines: Lines,
  builder: Builder,
  emit: (body: Recipe, lines: Lines, builder: Builder) => void,
): void {
  if (recipe.rule === 'tile') builder.tile(lines, (inside) => emit(recipe.parts[0], { outer: [], inner: [] }, inside));
  else emit(recipe, lines, builder);
}

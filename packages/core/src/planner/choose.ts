import type { Strategy } from '../contract.js';
import { FFTError } from '../errors.js';
import { product } from '../math/integers.js';
import type { Problem } from '../problem/problem.js';
import { RULES } from '../rules/index.js';
import type { Recipe } from './recipe.js';
import { Search } from './search.js';
import { batchAxes, innerAxes, stepsOf } from './steps.js';
import type { Target } from './target.js';

/** One recipe for each of the problem's steps. */
export function chooseRecipes(problem: Problem, target: Target, strategy?: Strategy): Recipe[] {
  const limited = strategy === 'stockham' ? { ...target, tile: undefined } : target;
  const search = new Search(limited, problem.arithmetic.kind !== 'modular');
  return stepsOf(problem).map((step) => {
    const length = problem.shape[step.axis];
    const width = product(innerAxes(step).map((axis) => step.from.shape[axis]));
    const task = { length, real: step.real, width, inTile: false };

    // A length with no factors to split has no six-step form of its own.
    const forced = strategy === 'six-step' && search.cheapest(task, [RULES['six-step'], RULES['real-cooley-tukey']]);
    const { recipe, cost } = forced && forced.cost < Infinity ? forced : search.best(task);
    if (cost === Infinity) {
      throw new FFTError('UNSUPPORTED', `length ${length} has a prime factor outside ${target.radices.join(', ')}`);
    }
    // Long contiguous lines go one at a time, so that the temporaries are a line's size and not the batch's.
    const oneAtATime =
      limited.tile?.nests &&
      width === 1 &&
      batchAxes(step).length > 0 &&
      recipe.parts.length > 0 &&
      recipe.rule !== 'tile';
    return oneAtATime ? { rule: 'tile', length, parts: [recipe] } : recipe;
  });
}

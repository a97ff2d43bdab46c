import { product, properDivisors } from '../math/integers.js';
import type { Chooser } from './chooser.js';
import type { Recipe } from './recipes/recipe.js';
import type { Task } from './recipes/rule.js';
import type { Search } from './recipes/search.js';
import { isSmooth } from './rules/convolution.js';

/** The whole transform along an axis. */
export interface AxisTask extends Omit<Task, 'inTile'> {
  readonly axis: number;
  /** How many complex values the transform leaves on each line. */
  readonly bins: number;
}

/** The transform along an axis, or one of its two factors. */
export interface Piece {
  readonly axis: number;
  readonly real: boolean;
  readonly recipe: Recipe;
}

interface AxisPasses {
  /** The pieces of one pass share a tile. A piece by itself is an ordinary recipe, and may be several passes. */
  readonly passes: readonly (readonly Piece[])[];
  /** The cost of all the passes, for one complex value of the array. */
  readonly cost: number;
}

const FACTORS_TRIED = 3;
/**
 * How many times more room a length with a large prime factor needs in a tile. Its algorithm keeps several temporaries
 * live at once, so they cannot share memory.
 */
const ROUGH_ROOM = 4;

/**
 * Chooses passes that each transform several axes in one tile, and records them in the chooser. The passes follow the
 * order of the tasks, or its reverse if `backwards`. Returns undefined if each axis should be transformed by itself.
 */
export function planAxisPasses(
  tasks: readonly AxisTask[],
  backwards: boolean,
  chooser: Chooser,
): Piece[][] | undefined {
  const { strategy, target } = chooser.search;
  if (!target.tile) return undefined;
  // A target whose tiles nest is a CPU, where the cost model does not predict the gain from sharing a tile. There, axes
  // share tiles only under a strategy that asks for it, which tuning can try.
  const byCost = strategy === 'matrix' || (strategy === undefined && !target.tile.nests);
  if (!byCost && strategy !== 'multi-axis') return undefined;
  const { passes, cost } = chooseAxisPasses(tasks, chooser.search, !byCost);
  if (cost === Infinity || passes.every((pass) => pass.length === 1)) return undefined;

  const inOrder = <Item>(items: readonly Item[]): Item[] => (backwards ? items.toReversed() : [...items]);
  const ordered = inOrder(passes).map(inOrder);
  for (const pass of ordered) {
    const names = pass.map(({ axis, recipe }) =>
      tasks.some((task) => task.axis === axis && task.length === recipe.length)
        ? `axis ${axis}`
        : `a factor of axis ${axis}`,
    );
    const parts = pass.map(({ recipe }) => recipe);
    const shared: Recipe = { rule: 'tile', length: product(parts.map(({ length }) => length)), parts };
    chooser.choices.push({ purpose: names.join(' and '), recipe: parts.length > 1 ? shared : parts[0] });
  }
  return ordered;
}

/**
 * Finds the cheapest passes for the axes in the given order, by the method of Wu and JaJa. Stages along different axes
 * commute, so a tile with room to spare can also take the following axes, and a factor of the first axis that does not
 * fit whole. If `eager`, an axis goes by itself only where it cannot share a tile with the next.
 */
function chooseAxisPasses(tasks: readonly AxisTask[], search: Search, eager: boolean): AxisPasses {
  const solved = new Map<string, AxisPasses>();
  const solve = (left: readonly AxisTask[]): AxisPasses => {
    const [first] = left;
    if (!first) return { passes: [], cost: 0 };
    const key = `${left.length} ${first.length}`;
    const known = solved.get(key);
    if (known) return known;

    const options: AxisPasses[] = [];
    const consider = (pass: AxisPasses | undefined, rest: readonly AxisTask[]): void => {
      if (!pass) return;
      const later = solve(rest);
      options.push({ passes: [...pass.passes, ...later.passes], cost: pass.cost + later.cost });
    };
    for (let count = 1; count < left.length; count++) {
      const [whole, next, rest] = [left.slice(0, count), left[count], left.slice(count + 1)];
      consider(sharedTile([...whole, next], search), rest);
      const room = roomFor(whole, search) / product(whole.map(({ bins }) => bins));
      const factors = next.length > room ? properDivisors(next.length).filter((factor) => factor <= room) : [];
      for (const factor of factors.slice(-FACTORS_TRIED)) {
        const other = next.length / factor;
        consider(sharedTile([...whole, partOf(next, factor, other)], search), [partOf(next, other, factor), ...rest]);
      }
    }
    if (!eager || options.length === 0) consider(priced([first], false, search), left.slice(1));
    // Transforming the first axis by itself is the last option, so it wins a tie.
    const best = options.reduce((a, b) => (a.cost < b.cost ? a : b));
    solved.set(key, best);
    return best;
  };
  return solve(tasks);
}

function partOf(task: AxisTask, length: number, other: number): AxisTask {
  return { ...task, length, bins: length, width: task.width * other };
}

/**
 * How many points a tile shared by these tasks may hold. A tile of contiguous rows has the same limit as a
 * convolution's row, because in both cases splitting the data further costs no transpose.
 */
function roomFor(tasks: readonly AxisTask[], { target: { tile } }: Search): number {
  return (tasks.some(({ width }) => width === 1) ? tile?.convolution : tile?.strided) ?? 0;
}

function sharedTile(tasks: readonly AxisTask[], search: Search): AxisPasses | undefined {
  const [points, room] = [product(tasks.map(({ bins }) => bins)), roomFor(tasks, search)];
  if (points > room) return undefined;
  const inside = tasks.map((task, at) => ({ ...task, width: product(tasks.slice(0, at).map(({ bins }) => bins)) }));
  const needOf = (task: AxisTask): number =>
    search.best(taskOf(task, true)).span * (points / task.bins) * (isSmooth(task.length, search) ? 1 : ROUGH_ROOM);
  if (inside.some((task) => needOf(task) > room)) return undefined;
  const { passes, cost } = priced(inside, true, search);
  return { passes, cost: cost + search.target.memoryCost };
}

function taskOf({ length, real, width }: AxisTask, inTile: boolean): Task {
  return { length, real, width, inTile };
}

function priced(tasks: readonly AxisTask[], inTile: boolean, search: Search): AxisPasses {
  const found = tasks.map((task) => search.best(taskOf(task, inTile)));
  return {
    passes: [tasks.map(({ axis, real }, at) => ({ axis, real, recipe: found[at].recipe }))],
    cost: found.reduce((total, { cost }, at) => total + cost / tasks[at].bins, 0),
  };
}

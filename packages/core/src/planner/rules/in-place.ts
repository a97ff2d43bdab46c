import { along, type Index, type Loop, scaled, sum } from '../../ir/affine.js';
import { mul, root } from '../../ir/expressions.js';
import type { Expr, Write } from '../../ir/nodes.js';
import { product } from '../../math/integers.js';
import type { Builder } from '../recipes/builder.js';
import type { Recipe } from '../recipes/recipe.js';
import { type Candidate, composed, type Lines, ONE_LINE, type Rule, type Task } from '../recipes/rule.js';
import type { Search } from '../recipes/search.js';
import { butterflyDigits, placeValues } from './digits.js';
import { tiled } from './tile.js';

/**
 * Cooley–Tukey with no transposes: a position is a number in mixed radix, and each stage transforms along one digit
 * and writes where it read. That leaves the spectrum digit-reversed. For the natural order the first stage gathers its
 * points in reverse and decimates in time, so that the others can work on the output itself.
 *
 * Each part is a pass: the recipe of one digit, or a tile that takes several through their stages.
 */
export const inPlace: Rule = {
  strategy: 'in-place',

  propose(task, search) {
    const digits = task.real ? [] : butterflyDigits(task.length);
    return digits.length > 1 ? [inPlaceOver(digits, false, task, search)] : [];
  },

  emit(recipe, job, builder) {
    const passes = recipe.parts.map((part) => (isGroup(part) ? part.parts[0].parts : [part]));
    const transforms = passes.flat();
    const lengths = transforms.map(({ length }) => length);
    const loops = lengths.map((length) => builder.loop('d', length));
    const places = placeValues(lengths);
    const inFrequency = recipe.reversed === true && job.direction === 1;
    const inOrder = <Item>(items: readonly Item[]): readonly Item[] => (inFrequency ? items : items.toReversed());

    /** The twiddle that is applied between the stage of this digit and the stage of the next. */
    const twiddle = (digit: number, at: Digits): Expr => {
      const column = positionOf(at.slice(digit + 1), lengths.slice(digit + 1));
      return root(lengths[digit] * places[digit], scaled(column, job.direction), at[digit]);
    };
    /** Emits the transform along one digit. Its batch is `lines`, with a further loop for each digit in `others`. */
    const stage = (digit: number, others: readonly number[], lines: Lines, ends: Ends, inside: Builder): void => {
      const at = (position: Index): Digits => loops.map((loop, other) => (other === digit ? position : along(loop)));
      const between = inFrequency ? digit : digit - 1;
      const isLast = between < 0 || between === lengths.length - 1;
      inside.emit(transforms[digit], {
        ...job,
        lines: around(lines, others, digit, loops),
        source: (point) => ends.read(at(point)),
        sink: (bin, value) => ends.write(at(bin), isLast ? value : mul(value, twiddle(between, at(bin)))),
      });
    };

    const all = [...lengths.keys()];
    const groups = passes.map((pass, at) => pass.map((_, digit) => passes.slice(0, at).flat().length + digit));
    const whole: Ends = {
      read: (at) =>
        job.source(recipe.reversed ? positionOf(at, lengths) : positionOf(at.toReversed(), lengths.toReversed())),
      write: (at, value) => job.sink(positionOf(at, lengths), value),
    };
    inTurn(inOrder(groups), whole, workspace(builder, job.lines, all, lengths), (group, ends) => {
      if (group.length === 1) return stage(group[0], all, job.lines, ends, builder);
      const outside = all.filter((digit) => !group.includes(digit));
      builder.tile(around(job.lines, outside, group[0], loops), (inside) =>
        inTurn(inOrder(group), ends, workspace(inside, ONE_LINE, group, lengths), (digit, inner) =>
          stage(digit, group, ONE_LINE, inner, inside),
        ),
      );
    });
  },
};

/** A position, as its digits. */
type Digits = readonly Index[];

/** Where a stage reads its input and writes its output. */
interface Ends {
  read(at: Digits): Expr;
  write(at: Digits, value: Expr): Write[];
}

function isGroup({ rule, parts }: Recipe): boolean {
  return rule === 'tile' && parts[0].reversed === true;
}

function positionOf(digits: Digits, lengths: readonly number[]): Index {
  return sum(...placeValues(lengths).map((place, digit) => scaled(digits[digit], place)));
}

/** The lines with a loop for each of the `others`: outer ones for those above `digit`, and inner for those below. */
function around({ outer, inner }: Lines, others: readonly number[], digit: number, loops: readonly Loop[]): Lines {
  return {
    outer: [...outer, ...others.filter((other) => other < digit).map((other) => loops[other])],
    inner: [...others.filter((other) => other > digit).map((other) => loops[other]), ...inner],
  };
}

/** Adds a temporary that is addressed by the `kept` digits of a position, and ignores the other digits. */
function workspace(builder: Builder, lines: Lines, kept: readonly number[], lengths: readonly number[]): Ends {
  const pick = <Item>(items: readonly Item[]): Item[] => kept.map((digit) => items[digit]);
  const { source, sink } = builder.temporary(lines, product(pick(lengths)));
  return {
    read: (at) => source(positionOf(pick(at), pick(lengths))),
    write: (at, value) => sink(positionOf(pick(at), pick(lengths)), value),
  };
}

/**
 * Runs the steps in order. The first step reads from `ends` and the last step writes to `ends`. All other reads and
 * writes use `work`.
 */
function inTurn<Step>(steps: readonly Step[], ends: Ends, work: Ends, run: (step: Step, ends: Ends) => void): void {
  for (const [at, step] of steps.entries()) {
    run(step, { read: (at === 0 ? ends : work).read, write: (at === steps.length - 1 ? ends : work).write });
  }
}

/** The transform over two or more digits, most significant first, in as few tiles as hold them. */
export function inPlaceOver(digits: readonly number[], reversed: boolean, task: Task, search: Search): Candidate {
  const limits = search.wantsTiles(task) ? search.target.tile : undefined;
  // Splitting a line costs no transpose here, so a contiguous line has the same low limit as a convolution's row.
  const row = (task.width > 1 ? limits?.strided : limits?.convolution) ?? 0;
  if (task.length <= row) {
    const whole = tiled(task, search, (inside) => inPlaceOver(digits, reversed, inside, search));
    if (whole) return whole;
  }

  const parts: Candidate[] = [];
  for (let end = digits.length, width = task.width; end > 0; ) {
    const room = width === 1 && reversed ? row : (limits?.factor ?? 0);
    let [start, part] = [end - 1, search.best({ ...task, length: digits[end - 1], width })];
    for (let from = end === digits.length ? 1 : 0; from < start; from++) {
      const group = digits.slice(from, end);
      if (product(group) > room) continue;
      const tile = tiled({ ...task, length: product(group), width }, search, (inside) =>
        inPlaceOver(group, true, inside, search),
      );
      if (tile) [start, part] = [from, tile];
    }
    parts.unshift(part);
    [end, width] = [start, width * part.recipe.length];
  }
  const cost = parts.reduce((total, part) => total + (part.cost * task.length) / part.recipe.length, 0);
  return composed('in-place', task, parts, cost, reversed);
}

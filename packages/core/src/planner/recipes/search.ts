import type { Strategy } from '../../contract/backend.js';
import type { Pass, Target } from '../../contract/target.js';
import { properDivisors } from '../../math/integers.js';
import type { Candidate, Rule, Rules, Task } from './rule.js';

/** The cap on a task's width. No target prices wider runs differently, and the cap lets more tasks share a result. */
const WIDEST_RUN = 64;
const FACTORS_TRIED = 4;

/**
 * Finds the cheapest recipe for a task by a target's costs. Every rule proposes candidates, and asks the search in turn
 * for the best recipes of their parts. Results are remembered.
 */
export class Search {
  readonly target: Target;
  /**
   * True for complex numbers and false for a prime field. Only the complex numbers have roots of every order, which a
   * rule needs in order to pad to another length.
   */
  readonly isComplex: boolean;
  readonly strategy?: Strategy;
  private readonly rules: Rules;
  /** The rule of the strategy, which is asked first, and the rules that belong to no strategy. */
  private readonly forced?: Rule;
  private ordinary?: readonly Rule[];
  private readonly solved = new Map<number, Candidate>();

  constructor(target: Target, isComplex: boolean, rules: Rules, strategy?: Strategy) {
    this.target = target;
    this.isComplex = isComplex;
    this.strategy = strategy;
    this.rules = rules;
    this.forced = strategy && Object.values(rules).find((rule) => rule.strategy === strategy);
  }

  best(asked: Task): Candidate {
    const task = { ...asked, width: Math.min(asked.width, WIDEST_RUN) };
    const key = 4 * (task.length * (WIDEST_RUN + 1) + task.width) + 2 * Number(task.real) + Number(task.inTile);
    let found = this.solved.get(key);
    if (!found) {
      const forced = this.forced && this.cheapest(task, [this.forced]);
      if (forced && forced.cost < Infinity) found = forced;
      // A line that fits one tile gains nothing from a second pass over memory.
      if (!found && this.wantsTiles(task)) found = this.cheapest(task, [this.rules.direct, this.rules.tile]);
      this.ordinary ??= Object.values(this.rules).filter((rule) => rule.strategy === undefined);
      if (!found || found.cost === Infinity) found = this.cheapest(task, this.ordinary);
      this.solved.set(key, found);
    }
    return found;
  }

  cheapest(task: Task, rules: readonly Rule[]): Candidate {
    let best: Candidate = { recipe: { rule: 'direct', length: task.length, parts: [] }, cost: Infinity, span: 0 };
    for (const rule of rules) {
      for (const candidate of rule.propose?.(task, this) ?? []) if (candidate.cost < best.cost) best = candidate;
    }
    return best;
  }

  /** True if the task's data is in main memory, and the device has faster memory that a tile could use. */
  wantsTiles(task: Task): boolean {
    return !task.inTile && this.target.tile !== undefined;
  }

  /** The factors nearest to an even split of a length into as few tiles as possible. */
  tileFactors(length: number): number[] {
    const count = Math.max(2, Math.ceil(Math.log2(length) / Math.log2(this.target.tile?.factor ?? 2)));
    const distance = (factor: number): number => Math.abs(Math.log2(factor) - Math.log2(length) / count);
    return properDivisors(length)
      .sort((a, b) => distance(a) - distance(b))
      .slice(0, FACTORS_TRIED);
  }

  /** The cost of a pass for one point, memory traffic included. The pass's runs default to the task's width. */
  passCost(task: Task, pass: Pick<Pass, 'radix'> & Partial<Pass>): number {
    const cost = this.target.passCost({ readRun: task.width, writeRun: task.width, ...pass });
    return task.inTile ? cost : cost + this.target.memoryCost;
  }
}

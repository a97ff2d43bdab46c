// The sets of GPU optimisations that the study times, and that its figure pairs up.
import { OPTIMISATIONS, type Optimisation } from '@omnifft/webgpu/internal';

/** The optimisations that are switched on. */
export type Combination = readonly Optimisation[];
/**
 * Which combinations are timed. 'ends' is none and all. 'each' adds each optimisation alone, and all but each. 'every'
 * is every combination.
 */
export type CombinationCoverage = 'ends' | 'each' | 'every';

const WORK_WITHOUT_FUSION: Combination = ['radices'];

export function nameOf(on: Combination): string {
  return OPTIMISATIONS.filter((name) => on.includes(name)).join('+') || 'none';
}

/** Drops the optimisations that have no effect because they need fusion and fusion is off. */
function effective(on: Combination): Combination {
  return on.includes('fusion') ? on : on.filter((name) => WORK_WITHOUT_FUSION.includes(name));
}

/** The combinations without and with an optimisation, when nothing else is on except fusion, if it needs that. */
export function alone(name: Optimisation): [Combination, Combination] {
  const needs: Combination = name === 'fusion' || WORK_WITHOUT_FUSION.includes(name) ? [] : ['fusion'];
  return [needs, [...needs, name]];
}

/** The combinations without and with an optimisation, when all the others are on. */
export function together(name: Optimisation): [Combination, Combination] {
  return [effective(OPTIMISATIONS.filter((other) => other !== name)), OPTIMISATIONS];
}

export function combinationsFor(coverage: CombinationCoverage): Combination[] {
  const wanted = {
    ends: () => [[], OPTIMISATIONS],
    each: () => OPTIMISATIONS.flatMap((name) => [...alone(name), ...together(name)]),
    every: () =>
      Array.from({ length: 2 ** OPTIMISATIONS.length }, (_, bits) =>
        effective(OPTIMISATIONS.filter((_, bit) => (bits >> bit) & 1)),
      ),
  }[coverage]();
  return [...new Map(wanted.map((on) => [nameOf(on), on])).values()];
}

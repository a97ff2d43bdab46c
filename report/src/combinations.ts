// The sets of GPU optimisations that the study times, and that its figure pairs up.
import { OPTIMISATIONS, type Optimisation } from '@omnifft/webgpu/internal';

export type Combination = readonly Optimisation[];
/** None and all; those, each alone and all but each; or every combination. */
export type CombinationCoverage = 'ends' | 'each' | 'every';

const WORK_WITHOUT_FUSION: Combination = ['radices'];

export function nameOf(on: Combination): string {
  return OPTIMISATIONS.filter((name) => on.includes(name)).join('+') || 'none';
}

/** What is left in effect. */
function effective(on: Combination): Combination {
  return on.includes('fusion') ? on : on.filter((name) => WORK_WITHOUT_FUSION.includes(name));
}

/** Without it and with it, where nothing else is on but the fusion that it may need. */
export function alone(name: Optimisation): [Combination, Combination] {
  const needs: Combination = name === 'fusion' || WORK_WITHOUT_FUSION.includes(name) ? [] : ['fusion'];
  return [needs, [...needs, name]];
}

/** Without it and with it, where all the others are on. */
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

import { checkKeys, properDivisors } from '@omnifft/core/internal';
import { type Problem, problemOf } from '../problem.js';
import { checkCount, EXCHANGES, type Settings, SHARED_KEYS, settingsOf } from '../settings.js';
import type { DistributedSpec, Exchange, Grid, SharedOptions } from '../types.js';
import { modelledSeconds } from './cost.js';

/** The cost model's choice, and its prediction for one run. */
export interface Estimate {
  readonly grid: Grid;
  readonly exchange: Exchange;
  readonly seconds: number;
}

/** The grid and the exchange that a plan on this many ranks would choose, and its modelled time. It needs no MPI. */
export function estimate(spec: DistributedSpec, options: SharedOptions & { readonly ranks: number }): Estimate {
  const problem = problemOf(spec);
  checkKeys('the options', options, ['ranks', ...SHARED_KEYS]);
  const ranks = checkCount('ranks', options.ranks);
  return choose(problem, settingsOf(problem, options, ranks), ranks);
}

/**
 * Picks the grid and the exchange with the least modelled time. A transform and its inverse must pick the same grid for
 * their boxes to match, so both are priced as the forward transform.
 */
export function choose(problem: Problem, settings: Settings, ranks: number): Estimate {
  const forward = { ...problem, isInverse: false };
  const exchanges = settings.exchange === 'auto' ? EXCHANGES : [settings.exchange];
  const candidates = gridsFor(problem, settings, ranks).flatMap((grid) =>
    exchanges.map((exchange) => ({ grid, exchange, seconds: modelledSeconds(forward, settings, grid, exchange) })),
  );
  return candidates.reduce((best, next) => (next.seconds < best.seconds ? next : best));
}

function gridsFor({ shape }: Problem, { grid, decomposition }: Settings, ranks: number): Grid[] {
  if (grid) return [grid];
  const slabs: Grid = [ranks, 1];
  if (decomposition === 'slab' || shape.length < 3) return [slabs];
  const pencils = properDivisors(ranks).map((columns): Grid => [ranks / columns, columns]);
  if (decomposition === 'auto') return [slabs, ...pencils];
  // A prime number of ranks has no proper divisor, so its only pencil grid is a single row.
  return pencils.length > 0 ? pencils : [[1, ranks]];
}

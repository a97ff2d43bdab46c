import { buildPlansWith, type Commission } from '../plan/build.js';
import type { ArrayLayout } from '../problem/layout.js';
import { buildWisely } from './apply.js';
import type { Knobs } from './knobs.js';

/** The outcome of one tuning. */
export interface Entry {
  readonly problem: string;
  readonly backend: string;
  /** The device's description. */
  readonly device: string;
  readonly knobs: Knobs;
  /** For one run. */
  readonly seconds: number;
  /** The backends that it was chosen over. */
  readonly rivals: readonly string[];
}

export const MOST_ENTRIES = 4096;

/** The oldest first, with at most one for a problem on a device. */
let entries: Entry[] = [];

/** The problem, and the options that change which plan is the fastest. */
export function keyOf({ problem, options: { resident, strategy, threads } }: Commission): string {
  const placed = ({ element, shape, strides, offset, packed }: ArrayLayout): string =>
    `${element} [${shape}]${packed ? '' : ` by [${strides}] from ${offset}`}`;
  return [
    problem.summary,
    [problem.inputs, problem.outputs].map((side) => side.map(placed).join(' and ')).join(' to '),
    resident && 'resident',
    strategy && `strategy ${strategy}`,
    threads && `threads ${threads}`,
  ]
    .filter(Boolean)
    .join('; ');
}

/** The entries for a commission's problem, on any device, the newest first. */
export function recall(commission: Commission): Entry[] {
  if (entries.length === 0) return [];
  const key = keyOf(commission);
  return entries.filter(({ problem }) => problem === key).reverse();
}

export function remember(entry: Entry): void {
  const at = entries.findIndex(
    ({ problem, backend, device }) => problem === entry.problem && backend === entry.backend && device === entry.device,
  );
  if (at >= 0) entries.splice(at, 1);
  if (entries.push(entry) > MOST_ENTRIES) entries.shift();
  buildPlansWith((commission, site, grounds) => buildWisely(commission, site, grounds, recall(commission)));
}

export function allEntries(): readonly Entry[] {
  return entries;
}

/** Drops all that was measured or imported. Plans that exist are not changed. */
export function forgetWisdom(): void {
  entries = [];
}

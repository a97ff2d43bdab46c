import type { Strategy } from '../../contract/backend.js';
import type { ArrayLayout } from '../../problem/layout.js';
import type { Signature } from '../../problem/signature.js';
import type { Knobs } from './knobs.js';

/** The outcome of one tuning. */
export interface WisdomEntry {
  readonly problem: string;
  readonly backend: string;
  /** The device's description. */
  readonly device: string;
  readonly knobs: Knobs;
  /** The measured time of one run. */
  readonly seconds: number;
  /** The backends that it was chosen over. */
  readonly rivals: readonly string[];
}

export const MOST_ENTRIES = 4096;

/** The options of a plan that change which plan is the fastest. */
interface KeyOptions {
  readonly resident?: unknown;
  readonly strategy?: Strategy;
  readonly threads?: number;
}

/** The outcomes of tuning, with at most one for a problem on a device. */
export class Wisdom {
  /** The oldest first. */
  readonly entries: WisdomEntry[] = [];

  /** The entries for a problem on any device, the newest first. */
  recall(problem: Signature, options: KeyOptions): WisdomEntry[] {
    if (this.entries.length === 0) return [];
    const key = wisdomKey(problem, options);
    return this.entries.filter((entry) => entry.problem === key).reverse();
  }

  remember(entry: WisdomEntry): void {
    const { entries } = this;
    const at = entries.findIndex(
      ({ problem, backend, device }) =>
        problem === entry.problem && backend === entry.backend && device === entry.device,
    );
    if (at >= 0) entries.splice(at, 1);
    if (entries.push(entry) > MOST_ENTRIES) entries.shift();
  }
}

/** The wisdom that `importWisdom`, `exportWisdom` and `forgetWisdom` act on. Each entry point hands it to planning. */
export const sharedWisdom = /* @__PURE__ */ new Wisdom();

/** Drops all that was measured or imported. Plans that exist are not changed. */
export function forgetWisdom(): void {
  sharedWisdom.entries.length = 0;
}

/** Stored wisdom holds this text, so it must stay the same for a given problem. */
export function wisdomKey(problem: Signature, { resident, strategy, threads }: KeyOptions): string {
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

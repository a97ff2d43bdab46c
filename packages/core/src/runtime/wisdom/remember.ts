import type { ArrayLayout } from '../../problem/layout.js';
import type { Signature } from '../../problem/signature.js';
import { configureWith, printKnobs } from './knobs.js';
import type { KeyOptions, Wisdom, WisdomEntry } from './store.js';

export const MOST_ENTRIES = 4096;

/** Adds an entry, in place of any for the same problem and device. */
export function remember({ remembered }: Wisdom, entry: WisdomEntry): void {
  const at = remembered.findIndex(
    ({ entry: { problem, backend, device } }) =>
      problem === entry.problem && backend === entry.backend && device === entry.device,
  );
  if (at >= 0) remembered.splice(at, 1);
  remembered.push({ entry, summary: printKnobs(entry.knobs), keyOf: wisdomKey, configure: configureWith(entry.knobs) });
  if (remembered.length > MOST_ENTRIES) remembered.shift();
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

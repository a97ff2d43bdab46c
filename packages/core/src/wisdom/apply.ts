import { messageOf } from '../errors.js';
import { type Commission, compileDesign, designFor, type Grounds, type Site } from '../plan/build.js';
import type { CompiledPlan } from '../plan/compiled-plan.js';
import type { Steps } from '../plan/steps.js';
import { type Knobs, printKnobs, tailored } from './knobs.js';
import type { Entry } from './store.js';

/** Builds a plan with the entry for its device, or without if there is none or the device refuses it. */
export function* buildWisely(
  commission: Commission,
  site: Site,
  grounds: Grounds,
  recalled: readonly Entry[],
): Steps<CompiledPlan> {
  const entries = recalled.filter(({ backend }) => backend === site.backend.name);
  const entry = entries.find(({ device }) => device === site.device.description);
  const build = (knobs: Knobs, wisdom?: string): Steps<CompiledPlan> => {
    const notes = [...(grounds.notes ?? []), ...(wisdom ? [`wisdom: ${wisdom}`] : [])];
    return compileDesign(commission, site, tailored(designFor(commission, site, { ...grounds, notes }), site, knobs));
  };
  if (!entry) return yield* build({}, entries[0] && `skipped, since it is for ${entries[0].device}`);
  try {
    return yield* build(entry.knobs, printKnobs(entry.knobs));
  } catch (error) {
    commission.options.signal?.throwIfAborted();
    return yield* build({}, `skipped, since ${messageOf(error)}`);
  }
}

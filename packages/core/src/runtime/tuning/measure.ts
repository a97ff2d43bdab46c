import type { OpenBackend } from '../../contract/backend.js';
import type { Coroutine } from '../../support/coroutine.js';
import type { PlanRequest } from '../request.js';
import { Tuner } from './tuner.js';

/** Tunes one backend's plan, unless wisdom has the outcome already. Gives lines for `explain()`. */
export function* measure(
  request: PlanRequest,
  opened: OpenBackend,
  reference?: OpenBackend,
): Coroutine<readonly string[]> {
  const isKnown = request.wisdom
    .recall(request.problem, request.options)
    .some(({ entry: { backend, device } }) => backend === opened.backend.name && device === opened.device.description);
  if (isKnown) return [];
  const { failures, notes } = yield* new Tuner(request).tune([opened], reference);
  if (failures.has(opened)) throw failures.get(opened);
  return notes;
}

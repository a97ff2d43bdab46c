// Every function, stream and plan of both entries is planned from here.

import type { Backend } from '@omnifft/core';
import type { BuiltProgram, Coroutine, OpenBackend } from '@omnifft/core/internal';
import { openBackend, wait } from '@omnifft/core/internal';
import type { ExpectedUse } from './cost/ranking.js';
import { checkCandidate, planOnBackend } from './plan-on-backend.js';
import type { SelectionRequest } from './request.js';
import type { Chosen } from './selection.js';
import { Selection } from './selection.js';

/** The number of runs over which a plan's set-up is expected to be spread. */
export const RUNS_OF_A_PLAN = 1000;

export const NAMED = 'named in the options';

export interface Planned {
  readonly request: SelectionRequest;
  readonly built: BuiltProgram;
  /** Present under 'auto': the backend that was chosen, and what is needed to choose another if it fails. */
  readonly automatic?: { readonly backend: Backend; readonly selection: Selection; readonly use: ExpectedUse };
}

/** Plans on the backend that the caller named, or on the one that the cost model expects to finish `runs` runs first. */
export function* planProblem(request: SelectionRequest, runs: number): Coroutine<Planned> {
  const { team, chunking, isAutomatic } = request;
  if (isAutomatic) return yield* planBySelection(new Selection(request), { runs });
  if (team && chunking) {
    const { planOnTeam } = yield* wait(chunking.load());
    return { request, built: yield* wait(planOnTeam(request)) };
  }
  return { request, built: yield* planOnBackend(request, yield* openNamed(request), { why: NAMED }) };
}

export function* planBySelection(selection: Selection, use: ExpectedUse): Coroutine<Planned> {
  const { backend, built } = (yield* selection.choose(use)) as Chosen;
  return { request: selection.request, built, automatic: { backend, selection, use } };
}

export function openNamed(request: SelectionRequest): Coroutine<OpenBackend> {
  const [backend] = request.candidates;
  checkCandidate(request, backend);
  return openBackend(request, backend);
}

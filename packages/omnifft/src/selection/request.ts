import type { BackendChoice, OpenBackend, PlanRequest, Problem } from '@omnifft/core/internal';
import { type BuiltProgram, RULES, sharedWisdom } from '@omnifft/core/internal';
import type { CostModel } from './cost/ranking.js';
import { costModelFor } from './cost/ranking.js';
import type { CheckedOptions } from './options.js';

/** How a problem is planned in chunks. Only asynchronous planning has this, since the code is loaded on demand. */
export interface ChunkingOptions {
  /** The problem goes in chunks even if a device could hold it whole. */
  readonly always?: boolean;
  /** The arrays are files. */
  readonly isOnDisk?: boolean;
  load(): Promise<ChunkPlanner>;
}

export interface ChunkPlanner {
  /** `refusal` is the error with which the backend refused the whole problem, if that was tried. */
  planInChunks(
    request: SelectionRequest,
    opened: OpenBackend,
    choice: BackendChoice,
    refusal?: unknown,
  ): Promise<BuiltProgram>;
  /** Shares the chunks among the backends of `request.team`. */
  planOnTeam(request: SelectionRequest): Promise<BuiltProgram>;
}

/** Core's request, together with the backends to choose among and the means to choose. */
export interface SelectionRequest extends PlanRequest, CheckedOptions {
  readonly costModel: CostModel;
  readonly chunking?: ChunkingOptions;
}

/** For the synchronous functions, the streams and `planSync`. Only the last needs more than the ordinary rules. */
export function syncRequest(
  problem: Problem,
  checked: CheckedOptions,
  rules: PlanRequest['rules'] = RULES,
): SelectionRequest {
  return { ...checked, problem, synchronous: true, rules, wisdom: sharedWisdom, costModel: costModelFor(problem) };
}
